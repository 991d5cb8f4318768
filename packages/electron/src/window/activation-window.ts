import type { FieldDefinitions, VerifyResult } from '@keyseal/licensing';
import { app } from 'electron';
import type { BrowserWindow } from 'electron';
import { mkdtemp, writeFile } from 'node:fs/promises';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { Licensing } from '../licensing/types.js';
import { createSecureWindow } from '../shell/window.js';
import { keepRunning } from './keep-running.js';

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

/** After that long, an app that has opened no window of its own ends as it does with its last window. */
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
  // A customer who has just activated waits for the app's first window, however long that takes.
  return valid || (await show(licensing, options ?? {}, (result) => result.valid)).valid;
}

/**
 * Shows the activation dialog, or the license if there is a valid one, in a window of its own. It needs no React,
 * preload or bundler. Resolves to the license's state once the window is closed.
 */
export async function openActivationWindow<Fields extends FieldDefinitions>(
  licensing: Licensing<Fields>,
  options: ActivationWindowOptions = {},
): Promise<VerifyResult<Fields>> {
  return show(licensing, options, () => false);
}

async function show<Fields extends FieldDefinitions>(
  licensing: Licensing<Fields>,
  options: ActivationWindowOptions,
  appGoesOn: (result: VerifyResult<Fields>) => boolean,
): Promise<VerifyResult<Fields>> {
  await app.whenReady();
  const untilNextWindow = options.parent ? undefined : keepRunning();
  let result: VerifyResult<Fields> | undefined;
  try {
    await openUntilClosed(options);
    result = await licensing.check();
    return result;
  } finally {
    untilNextWindow?.(result && appGoesOn(result) ? Infinity : NEXT_WINDOW_WAIT_MS);
  }
}

async function openUntilClosed(options: ActivationWindowOptions): Promise<void> {
  if (open) {
    const { window, closed } = open;
    (await window).focus();
    return closed;
  }
  const window = createWindow(options);
  open = { window, closed: window.then(untilClosed).finally(() => (open = undefined)) };
  return open.closed;
}

async function createWindow({ parent, css = '', ...pageOptions }: ActivationWindowOptions): Promise<BrowserWindow> {
  const { html, packedScript, preload } = await import('./assets.js');
  const script = gunzipSync(Buffer.from(packedScript, 'base64')).toString();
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
  return new Promise((resolve) => window.once('closed', () => resolve()));
}
