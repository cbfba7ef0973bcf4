import { expect, it } from 'vitest';
import { visitor } from '../../support/shop.js';

export function admin(shop) {
  it.each(['/admin', '/admin/', '/admin/?login'])('sends a visitor from %s to the login', async (path) => {
    expect(await visitor(shop.url).get(path)).toMatchObject({ status: 303, location: '/admin/login' });
  });

  it.each(['', '/application.json', '/counts.json'])('shows /admin/inspector%s to the admin alone', async (path) => {
    const client = visitor(shop.url);
    const open = () => client.get(`/admin/inspector${path}`);
    expect((await open()).status).toBe(403);
    await shop.loggedIn(client);
    expect(await open()).toMatchObject({ status: 200, text: expect.not.stringContaining(shop.password) });
    await client.post('/admin/logout');
    expect((await open()).status).toBe(403);
  });

  it('refuses a wrong password, and notes it', async () => {
    const client = visitor(shop.url);
    expect((await client.post('/admin/login', { password: 'a guess' })).status).toBe(403);
    expect((await client.get('/admin')).location).toBe('/admin/login');
    expect((await (await shop.loggedIn()).get('/admin')).text).toContain('Refused a wrong password');
  });

  it('changes the session id at login, and keeps the cart', async () => {
    const client = visitor(shop.url);
    await client.post('/cart/add', { product: 'singleton' });
    const before = visitor(shop.url, client.cookie);
    await shop.loggedIn(client);
    expect(client.cookie).not.toBe(before.cookie);
    expect((await client.get('/admin')).status).toBe(200);
    expect((await before.get('/admin')).location).toBe('/admin/login');
    expect(await client.bags()).toBe(1);
  });
}
