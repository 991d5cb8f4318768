import { openDesk } from '@keyseal/desk';
import { createSecureWindow, runApp, sendToWindows, serveChannels } from '@keyseal/electron/shell';
import { app, screen } from 'electron';
import { issuerChannels } from './channels.js';
import { Outbox } from './outbox.js';
import { Picks } from './picks.js';

const TITLE_BAR_HEIGHT = 40;

runApp(async () => {
  const desk = await openDesk();
  serveChannels('issuer', issuerChannels({ desk, picks: new Picks(), outbox: new Outbox(desk) }));
  desk.keyring.onLock((reason) => sendToWindows('issuer', 'locked', reason));
  app.once('will-quit', (event) => {
    event.preventDefault();
    void desk.close().finally(() => app.exit());
  });
  const { width, height } = screen.getPrimaryDisplay().workAreaSize;
  const size = { width: Math.min(1180, width), height: Math.min(780, height - TITLE_BAR_HEIGHT) };
  return createSecureWindow({ ...size, minWidth: 820, minHeight: 540, useContentSize: true });
});
