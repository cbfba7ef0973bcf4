import { expect, it } from 'vitest';
import { startChromium } from '../support/chromium.js';
import { CUSTOMER, startShop } from '../support/shop.js';

async function click(page, name, within = page) {
  const control = within.getByRole('button', { name }).or(within.getByRole('link', { name }));
  await Promise.all([page.waitForEvent('load'), control.click()]);
}

const add = (page, product) => click(page, 'Add to cart', page.locator(`#${product}`));

async function checkOut(page, { name, email, address }) {
  await page.getByLabel('Name').fill(name);
  await page.getByLabel('Email').fill(email);
  await page.getByLabel('Delivery address').fill(address);
  await click(page, 'Place order');
}

async function logIn(page, password) {
  await page.goto('/admin');
  await page.getByLabel('Password').fill(password);
  await click(page, 'Log in');
}

it(
  'keeps two visitors apart, takes the order of one, and shows it to the admin',
  { timeout: 180_000 },
  async (test) => {
    const { url, output } = await startShop();
    const newPage = await startChromium(test, url);
    const [buyer, other, admin] = [await newPage(), await newPage(), await newPage()];
    const origins = new Set();
    buyer.on('request', (request) => origins.add(new URL(request.url()).origin));

    await Promise.all([buyer.goto('/'), other.goto('/')]);
    await add(buyer, 'singleton');
    await add(other, 'lazy');
    await add(buyer, 'proxy');
    await click(buyer, 'Cart 2');
    await buyer.getByLabel('Bags of Singleton').fill('2');
    await click(buyer, 'Update', buyer.locator('.line', { hasText: 'Singleton' }));
    expect(await buyer.locator('.line h2').allInnerTexts()).toEqual(['Singleton', 'Cold Proxy']);
    expect(await buyer.innerText('.total strong')).toBe('€42.00');

    await click(buyer, 'Go to checkout');
    const name = `"><b>O'Test</b> {0}`;
    await checkOut(buyer, { ...CUSTOMER, name, email: 'no at sign' });
    expect(await buyer.getByRole('alert').innerText()).toContain('Enter an email address');
    expect(await buyer.getByLabel('Name').inputValue()).toBe(name);
    expect(await buyer.getByLabel('Delivery address').inputValue()).toBe(CUSTOMER.address);
    await checkOut(buyer, { ...CUSTOMER, name });
    expect(await buyer.innerText('h1')).toBe(`Thank you, ${name}!`);
    expect(await buyer.innerText('.count')).toBe('0');
    expect([...origins]).toEqual([url]);

    await other.goto('/cart');
    expect(await other.locator('.line h2').allInnerTexts()).toEqual(['Lazy Init']);

    await logIn(admin, 'a guess');
    expect(await admin.getByRole('alert').innerText()).toBe('That is not the password.');
    await logIn(admin, /password for \/admin is (\S+)/.exec(output.stdout)[1]);
    const cells = await admin.locator('#orders td').allInnerTexts();
    expect(cells).toEqual(['1001', expect.stringContaining(name), '3', '€42.00']);
    expect(await admin.locator('.audit li', { hasText: 'Stored order 1001' }).innerText()).toContain('POST /checkout');
    expect(await other.innerText('.visits')).toContain(`${await admin.innerText('.visits')} pages`);

    await click(admin, 'Log out');
    await admin.goto('/admin');
    expect(admin.url()).toBe(`${url}/admin/login`);
    expect(output.stderr).toBe('');
  },
);

it('shows orders to the admin as they come, until logout or shutdown', { timeout: 180_000 }, async (test) => {
  const { url, output, stop } = await startShop({ ADMIN_PASSWORD: 'secret' });
  const newPage = await startChromium(test, url);
  const [buyer, admin] = [await newPage(), await newPage()];
  const feedIs = (state) => admin.locator('#feed', { hasText: state }).waitFor();
  await logIn(admin, 'secret');
  await feedIs('Live');

  const name = '<b>Live</b> Customer';
  await buyer.goto('/');
  await add(buyer, 'session');
  await buyer.goto('/checkout');
  await checkOut(buyer, { ...CUSTOMER, name });
  await admin.locator('#orders .fresh').waitFor();
  const cells = await admin.locator('#orders td').allInnerTexts();
  expect(cells).toEqual(['1001', expect.stringContaining(name), '1', '€12.50']);

  const otherTab = await admin.context().newPage();
  await otherTab.goto('/admin');
  await click(otherTab, 'Log out');
  await feedIs('Stopped');

  await logIn(admin, 'secret');
  await feedIs('Live');
  expect(await admin.locator('#orders td').allInnerTexts()).toEqual(cells);
  expect(await stop('SIGTERM')).toEqual([0, null]);
  await feedIs('Stopped');
  expect(output.stderr).toBe('');
});
