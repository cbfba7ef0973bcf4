import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { project } from '../support/project.js';
import { CUSTOMER, launchShop, startShop, visitor } from '../support/shop.js';

describe('the shop with no profile', () => {
  const password = 'from a property';
  let shop;
  beforeAll(async () => (shop = await launchShop({ ADMIN_PASSWORD: password, SHOP_MAXQUANTITY: '5' })), 180_000);
  afterAll(() => shop?.stop());

  async function withOneBag() {
    const client = visitor(shop.url);
    await client.post('/cart/add', { product: 'singleton' });
    return client;
  }

  it('sells at list prices', async () => {
    const { text } = await visitor(shop.url).get('/');
    expect(text).toContain('class="price">€14.50<');
    expect(text).not.toContain('Harvest sale');
  });

  it.each(['', '-1', '1.5', '6', 'two', '1e0'])('refuses the quantity "%s" and keeps the cart', async (quantity) => {
    const client = await withOneBag();
    const { status, text } = await client.post('/cart/update', { product: 'singleton', quantity });
    expect(status).toBe(422);
    expect(text).toContain('Choose a whole number of bags, 5 at most.');
    expect(await client.bags()).toBe(1);
  });

  it('counts overlapping additions, up to the limit', async () => {
    const client = await withOneBag();
    const answers = await Promise.all([1, 2, 3, 4, 5].map(() => client.post('/cart/add', { product: 'singleton' })));
    expect(answers.map(({ status }) => status).sort()).toEqual([303, 303, 303, 303, 422]);
    expect(await client.bags()).toBe(5);
    await client.post('/cart/update', { product: 'singleton', quantity: '0' });
    expect((await client.get('/cart')).text).toContain('Your cart is empty.');
  });

  it.each([
    ['an unknown product', '/cart/add', { product: 'tea' }, 404, 'We could not find that.'],
    ['an unknown page', '/nowhere', {}, 404, 'We could not find that.'],
    ['no form', '/checkout', undefined, 422, 'Enter your name'],
    ['a field sent twice', '/checkout', [...Object.entries(CUSTOMER), ['name', 'Again']], 422, 'Enter your name'],
    ['a control character', '/checkout', { ...CUSTOMER, address: 'a\0b' }, 422, 'Enter an address'],
    ['a huge form', '/checkout', { ...CUSTOMER, name: 'x'.repeat(200_000) }, 413, 'We could not read that request.'],
  ])('explains %s and keeps the cart', async (_, path, form, status, message) => {
    const client = await withOneBag();
    expect(await client.post(path, form)).toMatchObject({ status, text: expect.stringContaining(message) });
    expect(await client.bags()).toBe(1);
  });

  it('changes the session id at login, and keeps the cart', async () => {
    const client = await withOneBag();
    const before = visitor(shop.url, client.cookie);
    await client.post('/admin/login', { password });
    expect(client.cookie).not.toBe(before.cookie);
    expect((await client.get('/admin')).status).toBe(200);
    expect((await before.get('/admin')).location).toBe('/admin/login');
    expect(await client.bags()).toBe(1);
    expect(shop.output.stdout).not.toContain('password');
  });
});

describe('a shop of its own', { timeout: 180_000 }, () => {
  it('shows and charges lower prices with the sale profile', async () => {
    const client = visitor((await startShop({ SPRING_PROFILES_ACTIVE: 'sale' })).url);
    const { text } = await client.get('/');
    expect(text).toContain('Harvest sale: 20% off every bag');
    expect(text).toMatch(/class="price">€11\.60<\/strong>\s*<s>€14\.50</);
    await client.post('/cart/add', { product: 'singleton' });
    await client.post('/checkout', CUSTOMER);
    expect((await client.get('/thanks')).text).toContain('€11.60');
  });

  it('exits cleanly on SIGTERM, and finds its orders again in DB_DIR', async () => {
    const env = { DB_DIR: project(), ADMIN_PASSWORD: 'secret' };
    const first = await startShop(env);
    const client = visitor(first.url);
    await client.post('/cart/add', { product: 'lazy' });
    await client.post('/checkout', CUSTOMER);
    expect(await first.stop('SIGTERM')).toEqual([0, null]);
    expect(first.output.stderr).toBe('');

    const admin = visitor((await startShop(env)).url);
    await admin.post('/admin/login', { password: 'secret' });
    expect((await admin.get('/admin')).text).toContain(CUSTOMER.email);
  });
});
