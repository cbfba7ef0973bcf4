import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

/** Digests are all of one length, so comparing them does not reveal the password's. */
const digest = (text) => createHash('sha256').update(text).digest();

export class Password {
  #digest;

  /** @param {string} text Where it is empty, a password is generated and printed. */
  constructor(text) {
    const password = text || randomBytes(12).toString('base64url');
    if (!text) console.log(`The password for /admin is ${password}`);
    this.#digest = digest(password);
  }

  /** @param {string} attempt */
  matches(attempt) {
    return timingSafeEqual(digest(attempt), this.#digest);
  }
}
