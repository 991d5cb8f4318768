import { Menu } from 'electron';
import type { MenuItemConstructorOptions } from 'electron';

/** Replaces Electron's developer menu. On macOS, copy and paste work only where there is an Edit menu. */
export function setStandardMenu(): void {
  const mac = process.platform === 'darwin';
  const template: MenuItemConstructorOptions[] = [
    { role: mac ? 'appMenu' : 'fileMenu' },
    { role: 'editMenu' },
    { role: 'viewMenu', submenu: [{ role: 'resetZoom' }, { role: 'zoomIn' }, { role: 'zoomOut' }] },
    { role: 'windowMenu' },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
