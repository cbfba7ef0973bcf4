import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { needProgram } from './programs.js';

/** Starts headless Chromium until the test ends. Each call of the result gives a page with cookies of its own. */
export async function startChromium(test, baseURL) {
  const browser = await chromium.launch({
    executablePath: needProgram(test, 'chromium', 'chromium-browser', 'google-chrome'),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });
  onTestFinished(() => browser.close());
  return async () => (await browser.newContext({ baseURL })).newPage();
}
