import type { Mail } from '@keyseal/desk';
import { dialog } from 'electron';
import type { BrowserWindow, Event } from 'electron';
import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 3000;

const guarded = new WeakSet<BrowserWindow>();

/** From now on, the window asks before it closes with mail still waiting. */
export function guardUnsentMail(window: BrowserWindow | undefined, mail: Mail): void {
  if (!window || guarded.has(window)) return;
  guarded.add(window);
  let isAsking = false;
  const onClose = (event: Event): void => {
    event.preventDefault();
    if (isAsking) return;
    isAsking = true;
    void mayClose(window, mail).then((may) => {
      isAsking = false;
      if (!may || window.isDestroyed()) return;
      guarded.delete(window);
      window.off('close', onClose).close();
    });
  };
  window.on('close', onClose);
}

async function mayClose(window: BrowserWindow, mail: Mail): Promise<boolean> {
  const count = (): Promise<number> =>
    // A silent database must not keep the window open.
    Promise.race([mail.counts().then(({ waiting }) => waiting), sleep(PATIENCE_MS, 0)]).catch(() => 0);
  let waiting = await count();
  for (const deadline = Date.now() + PATIENCE_MS; waiting > 0 && Date.now() < deadline; waiting = await count()) {
    await sleep(200);
  }
  if (waiting === 0 || window.isDestroyed()) return true;
  const { response } = await dialog.showMessageBox(window, {
    type: 'warning',
    message: `${waiting === 1 ? '1 mail is' : `${waiting} mails are`} not sent yet. Close anyway?`,
    detail: 'The outbox keeps it, and goes on when you open the issuer again.',
    buttons: ['Keep open', 'Close'],
    defaultId: 0,
    cancelId: 0,
    noLink: true,
  });
  return response === 1;
}
