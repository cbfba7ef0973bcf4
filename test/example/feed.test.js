import { once } from 'node:events';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { createShop } from '../../web-example/app.js';
import { failure } from '../support/project.js';
import { CUSTOMER, visitor } from '../support/shop.js';

const until = (condition) => vi.waitUntil(condition, { timeout: 20_000, interval: 10 });

describe('the order feed', () => {
  let root, url;
  beforeAll(async () => {
    const shop = await createShop({ env: { ADMIN_PASSWORD: 'secret' }, shutdownHook: false });
    await once(shop.server.listen(0, '127.0.0.1'), 'listening');
    [root, url] = [shop.root, `http://127.0.0.1:${shop.server.address().port}`];
  }, 180_000);
  afterAll(() => root?.close());

  async function loggedIn() {
    const admin = visitor(url);
    await admin.post('/admin/login', { password: 'secret' });
    return admin;
  }

  async function order(name) {
    const buyer = visitor(url);
    await buyer.post('/cart/add', { product: 'lazy' });
    await buyer.post('/checkout', { ...CUSTOMER, name });
    return buyer;
  }

  async function connect({ cookie }, options = { origin: url }) {
    const socket = new WebSocket(`${url}/admin/feed`, { headers: cookie ? { cookie } : {}, ...options });
    onTestFinished(() => socket.terminate());
    const feed = { names: [], closed: new Promise((resolve) => socket.on('close', resolve)) };
    socket.on('message', (data) => feed.names.push(...JSON.parse(data).map(({ name }) => name)));
    await once(socket, 'open');
    return feed;
  }

  it('sends nothing to a visitor who has not logged in', async () => {
    for (const client of [await order('Private'), visitor(url)]) {
      const feed = await connect(client);
      expect(await feed.closed).toBe(1008);
      expect(feed.names).toEqual([]);
    }
  });

  it.each(['http://example.com', 'http://127.0.0.1:1', 'null', undefined])('refuses the origin %s', async (origin) => {
    expect((await failure(connect(await loggedIn(), { origin }))).message).toContain('401');
  });

  it('stops for the admin who logs out, and goes on for another', async () => {
    await order('Earlier');
    const [leaving, staying] = [await loggedIn(), await loggedIn()];
    const feeds = [await connect(leaving), await connect(staying)];
    await until(() => feeds.every(({ names }) => names.includes('Earlier')));
    await leaving.post('/admin/logout');
    expect(await feeds[0].closed).toBe(1008);
    await order('Later');
    await until(() => feeds[1].names.includes('Later'));
    expect(feeds[0].names).not.toContain('Later');
    await expect.poll(() => root.context.getBean('events').listenerCount('order'), { timeout: 20_000 }).toBe(1);
  });
});
