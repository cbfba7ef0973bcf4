/** @typedef {{ at: Date, request: string, notes: string[] }} Entry */

/** What happened in one request. */
export class AuditTrail {
  /** @type {Entry} */
  #entry;
  #log;

  /**
   * @param {import('express').Request} request
   * @param {AuditLog} log
   */
  constructor(request, log) {
    this.#entry = { at: new Date(), request: `${request.method} ${request.baseUrl}${request.path}`, notes: [] };
    this.#log = log;
  }

  /** @param {string} text */
  note(text) {
    this.#entry.notes.push(text);
  }

  flush() {
    this.#log.add(this.#entry);
  }
}

/** The latest trails, newest first. */
export class AuditLog {
  capacity = 20;
  /** @type {Entry[]} */
  entries = [];

  /** @param {Entry} entry */
  add(entry) {
    this.entries = [entry, ...this.entries].slice(0, this.capacity);
  }
}
