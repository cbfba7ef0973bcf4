import { join } from 'node:path';
import { ROOT, failure, start } from './project.js';

export const FIXTURES = join(ROOT, 'test/conformance/classes/dist');

/** As `start`, with the conformance classes (fx.Person and the rest) on the classpath. */
export function startFx(body, options) {
  return start(body, { classpath: ['.', FIXTURES], ...options });
}

/** The error with which a bean file fails to start. */
export function refusal(body, options) {
  return failure(startFx(body, options));
}

export function escapeXml(text) {
  return text.replace(/[&<"\n\r\t]/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** A bean that holds `text` in a property of no particular type. */
export function holder(text, id = 'it') {
  return `<bean id="${id}" class="fx.Holder" p:value="${escapeXml(text)}"/>`;
}

/** What `text` becomes, next to the beans in `body`. */
export async function valueOf(text, body = '', options) {
  return (await startFx(body + holder(text), options)).getBean('it').value;
}
