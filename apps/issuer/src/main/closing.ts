import { dialog } from 'electron';
import type { BrowserWindow, Event } from 'electron';

/**
 * Asks before `window` closes during a batch, and lets the licenses in hand be written first. Returns the function to
 * call when the batch is over.
 */
export function guardClosing(window: BrowserWindow | undefined, batch: AbortController): () => void {
  if (!window) return () => undefined;
  let [isAsking, isOver, wantsToClose] = [false, false, false];
  const closeIfDue = (): void => void (wantsToClose && isOver && !window.isDestroyed() && window.close());

  async function ask(): Promise<void> {
    const { response } = await dialog.showMessageBox(window as BrowserWindow, {
      type: 'warning',
      message: 'A batch is running. Stop it and close?',
      detail: 'What has been issued stays. Running the sheet again does the rest.',
      buttons: ['Keep running', 'Stop and close'],
      defaultId: 0,
      cancelId: 0,
      noLink: true,
    });
    wantsToClose = response === 1;
    if (wantsToClose) batch.abort();
    closeIfDue();
  }

  function onClose(event: Event): void {
    // A batch that cannot stop, as with a silent database, must not keep the window open for good.
    if (wantsToClose) return;
    event.preventDefault();
    if (isAsking) return;
    isAsking = true;
    void ask().finally(() => (isAsking = false));
  }

  window.on('close', onClose);
  return () => {
    isOver = true;
    window.off('close', onClose);
    closeIfDue();
  };
}
