import { expect, it } from 'vitest';
import { CUSTOMER, visitor } from '../../support/shop.js';

export function pages(shop) {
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
    const { status, text } = await client.post('/cart', { product: 'singleton', quantity });
    expect(status).toBe(422);
    expect(text).toContain('Choose a whole number of bags, 5 at most.');
    expect(await client.bags()).toBe(1);
  });

  it('counts overlapping additions, up to the limit', async () => {
    const client = await withOneBag();
    const answers = await Promise.all([1, 2, 3, 4, 5].map(() => client.post('/cart/add', { product: 'singleton' })));
    expect(answers.map(({ status }) => status).sort()).toEqual([303, 303, 303, 303, 422]);
    expect(await client.bags()).toBe(5);
    await client.post('/cart', { product: 'singleton', quantity: '0' });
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

  it('refuses a method that a page does not take, and names those that it does', async () => {
    const response = await fetch(`${shop.url}/cart/add?product=lazy`);
    expect([response.status, response.headers.get('allow')]).toEqual([405, 'POST']);
    expect(await response.text()).toContain('We could not read that request.');
  });

  it.each([
    ['de-AT', 'de', 'In den Warenkorb', '€\u00a014,50'],
    ['en;q=0.5, de', 'de', 'In den Warenkorb', '14,50\u00a0€'],
    ['fr', 'en', 'Add to cart', '14,50\u00a0€'],
    ['not a language', 'en', 'Add to cart', '€14.50'],
  ])('answers Accept-Language: %s in %s', async (wanted, language, button, price) => {
    const response = await fetch(shop.url, { headers: { 'accept-language': wanted } });
    expect(response.headers.get('vary')).toBe('Accept-Language');
    const text = await response.text();
    for (const part of [`<html lang="${language}">`, button, price]) expect(text).toContain(part);
  });
}
