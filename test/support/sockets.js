import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { onTestFinished, vi } from 'vitest';

export const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });

/** Begins a request. `done` settles with its status, headers and text, or with the code of its error. */
export function begin(url, options = {}) {
  const req = request(url, { agent: false, ...options });
  const done = new Promise((resolve) => {
    const failed = (error) => resolve({ error: error.code });
    req.on('error', failed).on('response', (res) => {
      let text = '';
      res.setEncoding('utf8').on('data', (chunk) => (text += chunk));
      res.on('error', failed).on('end', () => resolve({ status: res.statusCode, headers: res.headers, text }));
    });
  });
  return { req, done };
}

/** A request with no body. `leave` hangs up. */
export function send(url, options) {
  const { req, done } = begin(url, options);
  req.end();
  return Object.assign(done, { leave: () => req.destroy() });
}

export const json = async (url, options) => JSON.parse((await send(url, options)).text);

/** A connection for writing HTTP by hand. `received` is all that has come back. */
export async function rawSocket(port) {
  const socket = Object.assign(connect(port, '127.0.0.1'), { received: '' });
  socket.setEncoding('utf8').on('data', (chunk) => (socket.received += chunk));
  socket.on('error', () => undefined);
  onTestFinished(() => socket.destroy());
  await once(socket, 'connect');
  return socket;
}

export const rawGet = (path) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`;
