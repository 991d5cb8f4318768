import { app, BaseWindow } from 'electron';

// Only a BrowserWindow announces itself.
const LOOK_FOR_WINDOWS_MS = 250;

const placeholders = new WeakSet<BaseWindow>();

/**
 * An app quits when its last window closes, which would be before it can open its own. A hidden window fills the gap.
 * It must be there early: a page that closes itself gives no warning. The returned function lets it go as soon as the
 * app has a window, or after `waitMs`.
 */
export function keepRunning(): (waitMs: number) => void {
  const placeholder = new BaseWindow({ show: false, skipTaskbar: true });
  placeholders.add(placeholder);
  return (waitMs) => {
    const deadline = performance.now() + waitMs;
    const releaseIfDone = (): void => {
      const hasWindow = BaseWindow.getAllWindows().some((window) => !window.isDestroyed() && !placeholders.has(window));
      if (!hasWindow && performance.now() < deadline) return;
      clearInterval(timer);
      app.off('browser-window-created', onWindow);
      if (!placeholder.isDestroyed()) placeholder.destroy();
    };
    const onWindow = (): void => void setImmediate(releaseIfDone);
    const timer = setInterval(releaseIfDone, LOOK_FOR_WINDOWS_MS).unref();
    app.on('browser-window-created', onWindow);
    releaseIfDone();
  };
}
