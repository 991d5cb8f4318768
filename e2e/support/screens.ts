import { expect } from '@playwright/test';
import type { Page } from '@playwright/test';
import axe from 'axe-core';
import { join } from 'node:path';
import { ROOT } from '../../scripts/lib/run.mjs';

type Scheme = 'light' | 'dark';

/** Expects axe to find nothing, in light and in dark. With KEYSEAL_SCREENS=FOLDER it also saves a picture of each. */
export async function expectAccessible(page: Page, name: string): Promise<void> {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    const folder = process.env.KEYSEAL_SCREENS;
    if (folder) await page.screenshot({ path: join(folder, `${name}-${colorScheme}.png`) });
    const violations = await page.evaluate(async () => {
      // Preloading fetches the style sheets, which the CSP forbids.
      const found = await (window as unknown as { axe: typeof axe }).axe.run({ preload: false, elementRef: true });
      // axe only doubts text in its background's very colour. It takes a page with no background for white.
      const isPainted = (element?: Element): boolean =>
        element !== undefined &&
        (getComputedStyle(element).backgroundColor !== 'rgba(0, 0, 0, 0)' ||
          isPainted(element.parentElement ?? (element.getRootNode() as ShadowRoot).host));
      const invisible = found.incomplete.map((rule) => ({
        ...rule,
        nodes: rule.nodes.filter(
          ({ any, element }) => any.some(({ data }) => data?.messageKey === 'equalRatio') && isPainted(element),
        ),
      }));
      return [...found.violations, ...invisible].flatMap(({ id, nodes }) =>
        nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
      );
    });
    expect(violations, `${name}, ${colorScheme}`).toEqual([]);
  }
}

/** With KEYSEAL_DOC_IMAGES=1, saves the screen as docs/images/NAME.png. */
export async function docImage(page: Page, name: string, colorScheme: Scheme = 'light'): Promise<void> {
  if (!process.env.KEYSEAL_DOC_IMAGES) return;
  await page.emulateMedia({ colorScheme });
  await page.mouse.move(0, 0);
  await page.screenshot({ path: join(ROOT, 'docs/images', `${name}.png`) });
}
