import type { FieldDefinitions, VerifyResult } from '@keyseal/licensing';
import { app, BaseWindow, BrowserWindow } from 'electron';
import { mkdtemp, writeFile } from 'node:fs/promises';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Licensing } from '../licensing/types.js';
import { createSecureWindow } from '../shell/window.js';

export interface ActivationWindowOptions {
  /** The window that it blocks while it is open. */
  parent?: BrowserWindow;
  /** A BCP 47 tag. Default: the system's language. */
  language?: string;
  /** Your own wording by language, as for `LicenseProvider`: `{ en: { activate: 'Unlock' } }`. */
  strings?: Readonly<Record<string, object>>;
  /** A style sheet, such as `:root { --keyseal-accent: teal }`. */
  css?: string;
}

const NEXT_WINDOW_WAIT_MS = 5000;

let open: { window: Promise<BrowserWindow>; closed: Promise<void> } | undefined;

/**
 * Resolves to true when the app is licensed, and shows the activation window first only if it is not.
 *
 * @example
 * if (await ensureLicense(licensing)) createMainWindow();
 * else app.quit();
 */
export async function ensureLicense<Fields extends FieldDefinitions>(
  licensing: Licensing<Fields>,
  options?: ActivationWindowOptions,
): Promise<boolean> {
  const [{ valid }] = await Promise.all([licensing.check(), app.whenReady()]);
  return valid || (await openActivationWindow(licensing, options)).valid;
}

/**
 * Shows the activation dialog, or the license if there is a valid one, in a window of its own. It needs no React,
 * preload or bundler. Resolves to the license's state once the window is closed.
 */
export async function openActivationWindow<Fields extends FieldDefinitions>(
  licensing: Licensing<Fields>,
  options: ActivationWindowOptions = {},
): Promise<VerifyResult<Fields>> {
  if (open) {
    const { window, closed } = open;
    (await window).focus();
    await closed;
  } else {
    const window = createWindow(options);
    open = { window, closed: window.then(untilClosed).finally(() => (open = undefined)) };
    await open.closed;
  }
  return licensing.check();
}

async function createWindow({ parent, css = '', ...pageOptions }: ActivationWindowOptions): Promise<BrowserWindow> {
  const [{ html, script, preload }] = await Promise.all([import('./assets.js'), app.whenReady()]);
  // Electron takes a preload only as a file.
  const folder = await mkdtemp(join(app.getPath('temp'), 'keyseal-'));
  await writeFile(join(folder, 'preload.cjs'), preload);
  const window = createSecureWindow({
    title: app.getName(),
    width: 680,
    height: 600,
    minWidth: 420,
    minHeight: 360,
    useContentSize: true,
    parent,
    modal: parent !== undefined,
    preload: join(folder, 'preload.cjs'),
    files: {
      'index.html': html,
      'main.css': css,
      'main.js': `globalThis.keysealOptions = ${JSON.stringify(pageOptions)};\n${script}`,
    },
  });
  window.removeMenu();
  window.once('closed', () => rmSync(folder, { recursive: true, force: true }));
  return window;
}

function untilClosed(window: BrowserWindow): Promise<void> {
  const onQuit = (): void => void window.off('close', outlastLastWindow);
  window.once('close', outlastLastWindow);
  app.once('before-quit', onQuit);
  return new Promise((resolve) => {
    window.once('closed', () => {
      app.off('before-quit', onQuit);
      resolve();
    });
  });
}

/** An app quits when its last window closes, which would be before it can open its own. A hidden one fills the gap. */
function outlastLastWindow(): void {
  if (BrowserWindow.getAllWindows().length > 1) return;
  const placeholder = new BaseWindow({ show: false, skipTaskbar: true });
  const release = (): void => {
    if (!placeholder.isDestroyed()) placeholder.destroy();
  };
  app.once('browser-window-created', () => setImmediate(release));
  setTimeout(release, NEXT_WINDOW_WAIT_MS).unref();
}
