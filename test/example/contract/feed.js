import { expect, it, vi } from 'vitest';
import { failure } from '../../support/project.js';
import { CUSTOMER, visitor } from '../../support/shop.js';
import { connectFeed } from '../support.js';

const until = (condition) => vi.waitUntil(condition, { timeout: 20_000, interval: 10 });

export function feed(shop) {
  async function order(name) {
    const buyer = visitor(shop.url);
    await buyer.post('/cart/add', { product: 'lazy' });
    await buyer.post('/checkout', { ...CUSTOMER, name });
    return buyer;
  }

  it('sends nothing to a visitor who has not logged in', async () => {
    for (const client of [await order('Private'), visitor(shop.url)]) {
      const feed = await connectFeed(shop.url, client);
      expect(await feed.closed).toBe(1008);
      expect(feed.names).toEqual([]);
    }
  });

  it.each(['http://example.com', 'http://127.0.0.1:1', 'null', undefined])('refuses the origin %s', async (origin) => {
    expect((await failure(connectFeed(shop.url, await shop.loggedIn(), { origin }))).message).toContain('401');
  });

  it('stops for the admin who logs out, and goes on for another', async () => {
    await order('Earlier');
    const [leaving, staying] = [await shop.loggedIn(), await shop.loggedIn()];
    const feeds = [await connectFeed(shop.url, leaving), await connectFeed(shop.url, staying)];
    await until(() => feeds.every(({ names }) => names.includes('Earlier')));
    await leaving.post('/admin/logout');
    expect(await feeds[0].closed).toBe(1008);
    await order('Later');
    await until(() => feeds[1].names.includes('Later'));
    expect(feeds[0].names).not.toContain('Later');
  });
}
