import { once } from 'node:events';
import { createServer } from 'node:https';
import { connect as connectTcp } from 'node:net';
import { Duplex } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from 'node:tls';
import express from 'express';
import { describe, expect, it, onTestFinished } from 'vitest';
import { certificate } from '../../support/certificate.js';
import { project } from '../../support/project.js';
import { rawGet, until } from '../../support/sockets.js';
import { gate, webRoot } from '../../support/web.js';

/** A client whose first TLS message has reached the server, and which reads the reply only once `goOn` is called. */
async function inHandshake(test, options) {
  const { cert, key } = certificate(test, project());
  const root = webRoot('', options);
  const app = express().use(root, (req, res) => res.end('answer'));
  const server = root.attach(createServer({ cert, key }, app)).listen(0, '127.0.0.1');
  await Promise.all([root.ready, once(server, 'listening')]);
  const tcp = connectTcp(server.address().port, '127.0.0.1');
  const [replied, allowed] = [gate(), gate()];
  const wire = new Duplex({ read() {}, write: (chunk, _, done) => tcp.write(chunk, done) });
  const deliver = (chunk) => (replied.open(), allowed.opened.then(() => wire.push(chunk)));
  tcp.on('data', deliver).on('close', () => deliver(null));
  const client = connect({ socket: wire, rejectUnauthorized: false });
  for (const each of [tcp, client]) each.on('error', () => undefined);
  onTestFinished(() => tcp.destroy());
  await replied.opened;
  return { root, server, tcp, client, goOn: allowed.open };
}

describe('a connection that is in its TLS handshake at shutdown', () => {
  it('is waited for and answered', async (test) => {
    const { root, server, client, goOn } = await inHandshake(test, { shutdownTimeout: 40_000 });
    const closing = root.close();
    await until(() => !server.listening);
    // Well past the moment at which idle sockets are closed.
    await sleep(300);
    client.write(rawGet('/'));
    goOn();
    expect(await text(client)).toMatch(/200 OK[^]*Connection: close[^]*answer$/);
    await closing;
  });

  it('is cut at shutdownTimeout if it never finishes', async (test) => {
    const { root, tcp } = await inHandshake(test, { shutdownTimeout: 200 });
    await root.close();
    expect(await until(() => tcp.closed)).toBe(true);
  });
});
