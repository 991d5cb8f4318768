import type { Locator } from '@playwright/test';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect } from './app.js';
import type { RunningApp } from './app.js';

export const AT_150_PERCENT = '--force-device-scale-factor=1.5';

/** A fixture: the environment for an X display of 1280×720. */
// eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
export async function smallDisplay({}, use: (env: Record<string, string>) => Promise<void>): Promise<void> {
  const server = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1280x720x24', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [number] = await once(server.stdout, 'data');
  await use({ DISPLAY: `:${String(number).trim()}` });
  server.kill();
}

/** Expects the window on the small screen, and then takes from it what Windows' taskbar would. */
export async function expectOnScreen({ app, page }: RunningApp): Promise<void> {
  const { area, bounds } = await app.evaluate(({ BrowserWindow, screen }) => {
    const [window] = BrowserWindow.getAllWindows();
    return { area: screen.getPrimaryDisplay().workArea, bounds: window!.getBounds() };
  });
  expect(area.height).toBe(480);
  expect(Math.min(bounds.x, bounds.y)).toBeGreaterThanOrEqual(0);
  expect(bounds.x + bounds.width).toBeLessThanOrEqual(area.width);
  expect(bounds.y + bounds.height).toBeLessThanOrEqual(area.height);
  await app.evaluate(({ BrowserWindow }, width) => {
    const [window] = BrowserWindow.getAllWindows();
    window!.setMinimumSize(100, 100);
    window!.setContentSize(width, 392);
  }, bounds.width);
  await expect.poll(() => page.evaluate('innerHeight')).toBeLessThan(400);
}

/** Expects every button at the foot of the topmost dialog to be whole in the window, with no scrolling. */
export async function expectActionsInView(dialog: Locator): Promise<void> {
  const actions = dialog.last().locator('> .ks-dialog-actions button');
  await expect(actions.last()).toBeVisible();
  for (const action of await actions.all()) await expect(action).toBeInViewport({ ratio: 1 });
}
