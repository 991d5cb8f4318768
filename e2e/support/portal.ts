import { chromium } from '@playwright/test';
import type { BrowserContextOptions, Locator, Page } from '@playwright/test';
import { findProgram, isInstalled } from '../../scripts/lib/system-tools.mjs';
import { button } from './activation.js';
import { expectAccessible } from './screens.js';
import { test as base, expect } from './server.js';

export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

export const test = base.extend({
  /** Opens an address in Debian's Chromium, by default at the size of a phone. A page's error fails the test. */
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  browse: async ({}, use) => {
    base.skip(process.env.CI !== 'true' && !isInstalled('chromium'), 'Chromium is not installed.');
    const browser = await chromium.launch({ executablePath: findProgram('chromium') });
    const errors: string[] = [];
    await use(async (address: string, options: BrowserContextOptions = PHONE) => {
      const page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'], ...options });
      page.setDefaultTimeout(30_000);
      page.on('pageerror', (error) => errors.push(error.message));
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      await page.goto(address);
      return page;
    });
    await browser.close();
    // Chromium logs each of the server's refusals.
    expect(errors.filter((error) => !error.startsWith('Failed to load resource'))).toEqual([]);
  },
});

export async function enterKey(page: Page, key: string): Promise<void> {
  await page.getByRole('textbox', { name: 'Product key' }).fill(key);
  await button(page, 'Continue').click();
}

export function computerItem(page: Page, text: string): Locator {
  return page.getByRole('listitem').filter({ hasText: text });
}

/** Expects the page to be accessible, and no wider than the screen. */
export async function expectFit(page: Page, name: string): Promise<void> {
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(page.viewportSize()?.width);
  await expectAccessible(page, name);
}

export { expect };
