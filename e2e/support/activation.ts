import type { ElectronApplication, Locator, Page } from '@playwright/test';
import { expect } from './app.js';

export { activateApp, enterLicense, licenseReason, openActivationForm, readRequest, readUid } from '@keyseal/testing';

/** The activation app's paid tools, by the number of their feature, with a piece of their result for the sample table. */
const FEATURES = {
  1: { tool: 'statistics', shows: '1775' },
  2: { tool: 'mask', shows: /Lisbon(\[removed\]|\*\*\*)249\.5/ },
  3: { tool: 'json', shows: '"Total": 249.5' },
} as const;

export type FeatureNumber = keyof typeof FEATURES;

export function features(...numbers: FeatureNumber[]): Record<string, boolean> {
  return Object.fromEntries(numbers.map((number) => [`EnableFeature0${number}`, true]));
}

export function button(page: Page | Locator, name: string): Locator {
  return page.getByRole('button', { name, exact: true });
}

export function part(page: Page | Locator, name: string): Locator {
  return page.locator(`[data-keyseal="${name}"]`);
}

/** Chooses a paid tool, and returns the pane with its result. */
export async function useFeature(page: Page, number: FeatureNumber): Promise<Locator> {
  await page.locator(`[data-tool="${FEATURES[number].tool}"]`).click();
  return page.locator('.result');
}

/** Uses each of these features, and finds the others locked in the window and refused by the main process. */
export async function expectFeatures(page: Page, working: FeatureNumber[]): Promise<void> {
  for (const number of [1, 2, 3] as const) {
    const pane = await useFeature(page, number);
    if (working.includes(number)) {
      await expect(pane.locator('[data-output]')).toContainText(FEATURES[number].shows);
    } else {
      await expect(pane.locator('[data-keyseal="locked"]')).toBeVisible();
      expect(await callWorkbench(page, FEATURES[number].tool)).toMatchObject({ code: 'feature-locked' });
    }
  }
}

/** What the main process answers a page that ignores the locks. */
export function callWorkbench(page: Page, tool: string): Promise<unknown> {
  return page.evaluate(`workbench.preview({ tool: '${tool}', text: 'a\\n1' }).catch((error) => error)`);
}

/** Closes the activation form of an app that has no valid license. */
export async function cancelActivation(page: Page): Promise<void> {
  await part(page, 'cancel').click();
  await part(page, 'confirm').click();
  await expect(page.locator('dialog')).toHaveCount(0);
}

/** Opens the license panel of an app that has a valid license. */
export async function openLicensePanel(page: Page): Promise<Locator> {
  await expectReason(page, /^(ok|trial|grace)$/);
  await page.locator('header [data-keyseal="open"]').click();
  return part(page, 'panel');
}

/** Deactivates in an English app, and returns the receipt, whose dialog stays open. */
export async function deactivate(page: Page): Promise<string> {
  await button(await openLicensePanel(page), 'Deactivate…').click();
  await part(page, 'confirm').click();
  return page.getByRole('textbox', { name: 'Deactivation receipt' }).inputValue();
}

export async function expectReason(page: Page, reason: string | RegExp): Promise<void> {
  await expect(part(page, 'state')).toHaveAttribute('data-reason', reason);
}

/** Keeps a real browser from opening, and returns a function that lists the addresses that the app asked for. */
export async function watchBrowser(app: ElectronApplication): Promise<() => Promise<string[]>> {
  const opened = await app.evaluateHandle(({ shell }) => {
    const addresses: string[] = [];
    shell.openExternal = async (address) => void addresses.push(address);
    return addresses;
  });
  return () => opened.jsonValue();
}
