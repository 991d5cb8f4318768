import { createHash } from 'node:crypto';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** A file name for a product that is safe on every file system. */
export function productFolderName(appName: string): string {
  return createHash('sha256').update(appName).digest('hex').slice(0, 16);
}

/** Two folders outside the app's own, which an uninstaller leaves alone. */
export function defaultBackupFolders(appName: string): string[] {
  const local =
    process.platform === 'win32'
      ? process.env.LOCALAPPDATA || join(homedir(), 'AppData', 'Local')
      : process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state');
  return [join(local, 'keyseal'), join(homedir(), '.keyseal')].map((folder) =>
    join(folder, productFolderName(appName)),
  );
}
