import { app, BrowserWindow, dialog, Menu, nativeTheme, screen } from 'electron';
import type { BrowserWindowConstructorOptions, Rectangle } from 'electron';
import { join } from 'node:path';
import { PAGE_ORIGIN } from '../ipc/sender.js';
import { setStandardMenu } from './menu.js';
import { sessionServing } from './pages.js';
import type { PageFiles } from './pages.js';
import { placeWithin, sizeWithin } from './work-area.js';

export interface SecureWindowOptions extends Omit<BrowserWindowConstructorOptions, 'webPreferences'> {
  /** Default: the folder `renderer` of the app. */
  files?: PageFiles;
  /** Default: `preload.cjs` of the app. */
  preload?: string;
}

// The page colours of @keyseal/react, so that nothing flashes before the page is drawn.
const BACKGROUND = { light: '#f4f5f8', dark: '#14161c' };

/**
 * Opens a sandboxed window under a strict CSP, with no navigation, new windows, webviews, permissions or network.
 * On a small screen it shrinks to the work area.
 *
 * @example
 * runApp(() => createSecureWindow({ title: 'Studio', width: 1000, height: 700 }));
 */
export function createSecureWindow({
  files = join(app.getAppPath(), 'renderer'),
  preload = join(app.getAppPath(), 'preload.cjs'),
  ...options
}: SecureWindowOptions = {}): BrowserWindow {
  const area = workAreaFor(options);
  const window = new BrowserWindow({
    backgroundColor: nativeTheme.shouldUseDarkColors ? BACKGROUND.dark : BACKGROUND.light,
    autoHideMenuBar: true,
    ...options,
    ...sizeWithin(area, options),
    webPreferences: {
      preload,
      session: sessionServing(files),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      webviewTag: false,
      spellcheck: false,
      devTools: !app.isPackaged,
    },
  });
  if (options.x === undefined && options.y === undefined) moveInto(area, window);
  const { webContents } = window;
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  webContents.on('will-frame-navigate', (event) => event.preventDefault());
  webContents.on('will-attach-webview', (event) => event.preventDefault());
  webContents.on('context-menu', (_event, { isEditable, selectionText }) => {
    if (!isEditable && !selectionText) return;
    const roles = isEditable ? (['cut', 'copy', 'paste', 'selectAll'] as const) : (['copy'] as const);
    Menu.buildFromTemplate(roles.map((role) => ({ role }))).popup({ window });
  });
  // The load is cut short when the window closes early.
  window.loadURL(`${PAGE_ORIGIN}/index.html`).catch(() => undefined);
  return window;
}

function workAreaFor({ x, y, parent }: SecureWindowOptions): Rectangle {
  if (x !== undefined && y !== undefined) return screen.getDisplayNearestPoint({ x, y }).workArea;
  return (parent ? screen.getDisplayMatching(parent.getBounds()) : screen.getPrimaryDisplay()).workArea;
}

// A window is centred on its parent or on the whole screen, which can put its foot under the taskbar.
function moveInto(area: Rectangle, window: BrowserWindow): void {
  const bounds = window.getBounds();
  const { x, y } = placeWithin(area, bounds);
  if (!window.isFullScreen() && (x !== bounds.x || y !== bounds.y)) window.setPosition(x, y);
}

/** Runs a one-window app: one instance, the standard menu, a message if it cannot start, and an end with the window. */
export function runApp(open: () => BrowserWindow | Promise<BrowserWindow>): void {
  if (!app.requestSingleInstanceLock()) return app.quit();
  app.on('window-all-closed', () => app.quit());
  app
    .whenReady()
    .then(async () => {
      setStandardMenu();
      const window = await open();
      app.on('second-instance', () => {
        if (window.isDestroyed()) return;
        if (window.isMinimized()) window.restore();
        window.focus();
      });
    })
    .catch((error: Error) => {
      console.error(error);
      dialog.showErrorBox(`${app.getName()} cannot start`, error.message);
      app.exit(1);
    });
}
