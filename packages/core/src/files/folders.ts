import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Where this user's apps keep their data: the folder that Electron calls `appData`. */
export function appDataFolder(): string {
  if (process.platform === 'win32') return process.env.APPDATA || join(homedir(), 'AppData', 'Roaming');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support');
  return process.env.XDG_CONFIG_HOME || join(homedir(), '.config');
}

/** The data folder that the command and the issuer share. */
export function keysealHome(): string {
  return resolve(process.env.KEYSEAL_HOME || join(appDataFolder(), 'keyseal'));
}
