import { promisify } from 'node:util';
import { field } from '../web/forms.js';

export class LoginController {
  #password;
  #auditTrail;
  #events;

  /**
   * @param {import('./password.js').Password} password
   * @param {import('../shop/audit.js').AuditTrail} auditTrail
   * @param {import('node:events').EventEmitter} events
   */
  constructor(password, auditTrail, events) {
    this.#password = password;
    this.#auditTrail = auditTrail;
    this.#events = events;
  }

  /** @type {import('express').RequestHandler} */
  form(req, res) {
    res.render('admin/login', { refused: false });
  }

  /** @type {import('express').RequestHandler} */
  async login(req, res) {
    if (!this.#password.matches(field(req, 'password'))) {
      this.#auditTrail.note('Refused a wrong password');
      return res.status(403).render('admin/login', { refused: true });
    }
    // Whoever knew the old session id gains nothing by it.
    await promisify(req.session.regenerate).call(req.session);
    req.session.isAdmin = true;
    this.#auditTrail.note('Admin logged in');
    res.redirect(303, '/admin');
  }

  /** @type {import('express').RequestHandler} */
  async logout(req, res) {
    await promisify(req.session.destroy).call(req.session);
    this.#auditTrail.note('Admin logged out');
    this.#events.emit('logout');
    res.redirect(303, '/admin/login');
  }
}
