import { spawn } from 'node:child_process';
import { once } from 'node:events';

/**
 * Runs a program until its output matches `ready`. `stop()` signals it and gives its exit code and signal.
 * It fails with the program's output if that ends first.
 */
export async function launch(program, args, { ready, ...options }) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const closed = once(child, 'close');
  const stop = (signal = 'SIGTERM') => (child.kill(signal), closed);
  const kill = () => child.kill();
  process.once('exit', kill);
  child.once('close', () => process.off('exit', kill));
  const output = { stdout: '', stderr: '' };
  const match = await new Promise((resolve, reject) => {
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => {
        const found = ready.exec((output[name] += text));
        if (found) resolve(found);
      });
    }
    closed.then(
      ([code]) => reject(new Error(`${program} exited with ${code}:\n${output.stdout}${output.stderr}`)),
      reject,
    );
  });
  return { match, output, stop };
}

/** A client with a session cookie of its own. It follows no redirect. */
export function visitor(url, cookie) {
  async function send(path, options) {
    const headers = self.cookie ? { cookie: self.cookie } : {};
    const response = await fetch(url + path, { redirect: 'manual', headers, ...options });
    self.cookie = response.headers.getSetCookie()[0]?.split(';')[0] ?? self.cookie;
    return { status: response.status, location: response.headers.get('location'), text: await response.text() };
  }
  const self = {
    cookie,
    get: (path) => send(path),
    post: (path, form, options) => send(path, { method: 'POST', body: form && new URLSearchParams(form), ...options }),
    bags: async () => Number(/class="count">(\d+)</.exec((await send('/cart')).text)[1]),
  };
  return self;
}

export const CUSTOMER = { name: 'Test Customer', email: 'customer@example.com', address: '1 Example Street' };
