import { app, BrowserWindow, webContents } from 'electron';
import type { WebContents } from 'electron';

/** An app that lives in the tray may never show the window that it has loaded. */
const HIDDEN_WAIT_MS = 60_000;

/** Resolves once the app has a page loaded and on screen. */
export function firstWindowShown(): Promise<void> {
  return new Promise((resolve) => {
    const whenShown = (contents: WebContents): void => {
      const window = contents.isDestroyed() ? null : BrowserWindow.fromWebContents(contents);
      if (window?.isVisible()) return resolve();
      window?.once('show', () => resolve());
      setTimeout(resolve, HIDDEN_WAIT_MS).unref();
    };
    const follow = (contents: WebContents): void => {
      if (contents.getURL() && !contents.isLoading()) whenShown(contents);
      else contents.once('did-stop-loading', () => whenShown(contents));
    };
    app.on('web-contents-created', (_, contents) => follow(contents));
    if (app.isReady()) webContents.getAllWebContents().forEach(follow);
  });
}
