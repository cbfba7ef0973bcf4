import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import { createShop } from '../../web-example/app.js';
import { visitor } from '../support/shop.js';
import { connectFeed } from './support.js';

it('stops listening for orders when a feed closes', async () => {
  const { root, server } = await createShop({
    env: { ADMIN_PASSWORD: 'secret' },
    overrides: { dataSource: { query: async () => ({ rows: [] }) } },
    shutdownHook: false,
  });
  onTestFinished(() => root.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  const listeners = () => expect.poll(() => root.context.getBean('events').listenerCount('order'), { timeout: 20_000 });

  const admins = [visitor(url), visitor(url)];
  for (const admin of admins) {
    await admin.post('/admin/login', { password: 'secret' });
    await connectFeed(url, admin);
  }
  await listeners().toBe(2);
  await admins[0].post('/admin/logout');
  await listeners().toBe(1);
});
