import { openDesk } from '@keyseal/desk';
import { createSecureWindow, runApp, sendToWindows, serveChannels } from '@keyseal/electron/shell';
import { app } from 'electron';
import { issuerChannels } from './channels.js';
import { forgetDrafts } from './drafts.js';
import { Outbox } from './outbox.js';
import { Picks } from './picks.js';

runApp(async () => {
  const desk = await openDesk();
  serveChannels('issuer', issuerChannels({ desk, picks: new Picks(), outbox: new Outbox(desk) }));
  desk.keyring.onLock((reason) => sendToWindows('issuer', 'locked', reason));
  desk.mail.start();
  forgetDrafts();
  app.once('will-quit', (event) => {
    event.preventDefault();
    forgetDrafts();
    void desk.close().finally(() => app.exit());
  });
  return createSecureWindow({ width: 1180, height: 780, minWidth: 820, minHeight: 540, useContentSize: true });
});
