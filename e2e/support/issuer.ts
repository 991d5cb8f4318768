import type { Locator, Page } from '@playwright/test';
import { mkdirSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { buildIssuer } from '../../scripts/build/issuer.mjs';
import { ROOT } from '../../scripts/lib/run.mjs';
import { button } from './activation.js';
import { expect } from './app.js';

/** A build of the issuer in a new folder, which the caller removes. It is in the checkout, to find the native modules. */
export function buildOwnIssuer(): Promise<string> {
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  return buildIssuer({ outDir: mkdtempSync(join(ROOT, '.cache/issuer-')) });
}

/** The page that is shown. Those that were visited before are still there, hidden. */
export function screen(page: Page): Locator {
  return page.getByRole('main');
}

export async function goTo(page: Page, name: string): Promise<Locator> {
  await button(page.getByRole('navigation'), name).click();
  return screen(page);
}

export function dialog(page: Page, name: string | RegExp): Locator {
  return page.getByRole('dialog', { name });
}

/** Fills in controls by their labels: text, a choice of a list, or `true` and `false` for a box. */
export async function fillIn(scope: Locator, values: Record<string, string | boolean>): Promise<void> {
  for (const [label, value] of Object.entries(values)) {
    const control = scope.getByLabel(label, { exact: true }).and(scope.locator('input, select, textarea'));
    if (typeof value === 'boolean') await control.setChecked(value);
    else if (await control.evaluate(({ tagName }) => tagName === 'SELECT'))
      await control.selectOption({ label: value });
    else await control.fill(value);
  }
}

/** Fills in a dialog, presses its button, and waits until it has closed. */
export async function submit(box: Locator, name: string, values: Record<string, string | boolean> = {}): Promise<void> {
  await fillIn(box, values);
  await button(box, name).click();
  await expect(box).toHaveCount(0);
}

export function unlock(page: Page, password: string): Promise<void> {
  return submit(dialog(page, 'Unlock your keys'), 'Unlock', { 'Keyring password': password });
}

export function licenseText(scope: Page | Locator): Locator {
  return scope.getByRole('textbox', { name: 'License text' });
}

/** Presses Generate, and says yes to a new order and to a license with no features. */
export async function generate(page: Page): Promise<void> {
  const form = screen(page);
  const pressed = button(form, 'Generate license');
  await pressed.click();
  const yes = page.getByRole('alertdialog').getByRole('button', { name: /^(Sign it anyway|Create order and sign)$/ });
  await expect(async () => {
    if (await yes.isVisible()) await yes.click();
    const isWorking = (await pressed.and(form.locator('[aria-disabled]')).count()) > 0;
    expect(isWorking && !(await dialog(page, /^Unlock/).isVisible())).toBe(false);
  }).toPass({ intervals: [50], timeout: 30_000 });
}

/** Issues from the form, with unlocked keys, and returns the license. */
export async function issue(page: Page, values: Record<string, string | boolean>): Promise<string> {
  const form = await goTo(page, 'Issue');
  await fillIn(form, values);
  await generate(page);
  return licenseText(form).inputValue();
}

export function ledgerRows(page: Page): Locator {
  return page.getByRole('grid').getByRole('rowgroup').getByRole('row');
}

/** Searches the ledger, and opens the newest of the `count` licenses that must match. */
export async function findLicense(page: Page, search: string, count = 1): Promise<Locator> {
  await fillIn(await goTo(page, 'Ledger'), { Search: search });
  await expect(page.getByRole('grid')).toHaveAttribute('aria-busy', 'false');
  await expect(ledgerRows(page)).toHaveCount(count);
  await ledgerRows(page).first().click();
  return page.locator('dialog.drawer');
}
