import { readdirSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../../support/project.js';

/** Sends the path as it is spelt, where fetch would tidy it. */
function statusOf(url, path) {
  return new Promise((resolve, reject) =>
    get(url, { path }, (response) => resolve(response.resume().statusCode)).on('error', reject),
  );
}

export function files(shop) {
  it.each(readdirSync(join(ROOT, 'web-example/public')))('serves %s, and starts no session for it', async (name) => {
    const { status, headers } = await fetch(`${shop.url}/assets/${name}`, { method: 'HEAD' });
    expect([status, headers.get('set-cookie')]).toEqual([200, null]);
  });

  // Under web.xml, config/ is the web root.
  it.each(readdirSync(join(ROOT, 'config')))('does not serve config/%s', async (name) => {
    const folders = ['', '/config', '/admin', '/assets', '/assets/../../config', '/assets/%2e%2e/%2e%2e/config'];
    for (const folder of folders) expect(await statusOf(shop.url, `${folder}/${name}`), folder).toBeOneOf([400, 404]);
  });

  it.each(['/web-example/app.js', '/assets/../app.js', '/assets/..%2fapp.js', '/assets/../views/cart.ejs'])(
    'does not serve %s',
    async (path) => expect(await statusOf(shop.url, path)).toBeOneOf([400, 404]),
  );
}
