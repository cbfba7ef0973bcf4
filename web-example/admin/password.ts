import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { Component, PostConstruct, Value } from 'express-spring-context';

/** Digests are all of one length, so comparing them does not reveal the password's. */
const digest = (text: string) => createHash('sha256').update(text).digest();

export class WrongPassword extends Error {}

@Component()
export class Password {
  @Value('${admin.password}') private text = '';

  @PostConstruct()
  generateIfEmpty(): void {
    if (this.text) return;
    this.text = randomBytes(12).toString('base64url');
    console.log(`The password for /admin is ${this.text}`);
  }

  check(attempt: string): void {
    if (!timingSafeEqual(digest(attempt), digest(this.text))) throw new WrongPassword();
  }
}
