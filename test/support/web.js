import { once } from 'node:events';
import { createServer } from 'node:http';
import { springContext } from 'express-spring-context';
import { onTestFinished } from 'vitest';
import { beans, project, recordingLogger } from './project.js';

/** Options that keep a root to its test: no environment, no signal listeners and a short shutdown. */
export const ISOLATED = { env: {}, shutdownHook: false, shutdownTimeout: 2000 };

/** A root from the body of a bean file, closed after the test. `children` are the bodies of `<name>-servlet.xml`. */
export function webRoot(body, { files, children = {}, logger = recordingLogger(), ...options } = {}) {
  const servlets = Object.entries(children).map(([name, child]) => [`${name}-servlet.xml`, beans(child)]);
  const baseDir = project({ 'beans.xml': beans(body), ...Object.fromEntries(servlets), ...files });
  const root = springContext('beans.xml', { baseDir, logger, ...ISOLATED, ...options });
  onTestFinished(() => root.close());
  return root;
}

/** Serves an application on a free loopback port until the test ends. */
export async function serve(app) {
  const server = createServer(app).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return { server, port: server.address().port, url: `http://127.0.0.1:${server.address().port}` };
}

/** A promise with its `resolve`, for holding a handler at a known point. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}
