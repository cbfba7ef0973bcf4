import { isAdmin } from '../web/roles.js';

/** The orders that one websocket is sent. It listens to the shop for as long as that socket is open. */
export class OrderFeed {
  #events;
  #orders;
  #listeners = {};

  /**
   * @param {import('node:events').EventEmitter} events
   * @param {import('../shop/orders.js').Orders} orders
   */
  constructor(events, orders) {
    this.#events = events;
    this.#orders = orders;
  }

  /**
   * @param {import('ws').WebSocket} socket
   * @param {import('express').Request} req
   * @param {(work: () => unknown) => void} run Runs work in a new request scope, with `req.session` read anew.
   */
  open(socket, req, run) {
    const ifAdmin = (work) => run(() => (isAdmin(req) ? work?.() : socket.close(1008, 'Log in first.')));
    const send = (orders) => socket.send(JSON.stringify(orders));
    this.#listeners = {
      order: (order) => ifAdmin(() => send([order])),
      logout: () => ifAdmin(),
    };
    for (const [event, listener] of Object.entries(this.#listeners)) this.#events.on(event, listener);
    // Orders may have come in since the page was rendered.
    ifAdmin(async () => send(await this.#orders.latest()));
  }

  close() {
    for (const [event, listener] of Object.entries(this.#listeners)) this.#events.off(event, listener);
  }
}
