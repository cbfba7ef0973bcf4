export class DashboardController {
  #orders;
  #visits;
  #auditLog;

  /**
   * @param {import('../shop/orders.js').Orders} orders
   * @param {import('../shop/visits.js').Visits} visits
   * @param {import('../shop/audit.js').AuditLog} auditLog
   */
  constructor(orders, visits, auditLog) {
    this.#orders = orders;
    this.#visits = visits;
    this.#auditLog = auditLog;
  }

  /** @type {import('express').RequestHandler} */
  async show(req, res) {
    res.render('admin/dashboard', {
      orders: await this.#orders.latest(),
      visits: this.#visits.count,
      audit: this.#auditLog.entries,
      profiles: req.applicationContext.environment.getActiveProfiles(),
    });
  }
}
