import type { Activation, FieldDefinitions } from '@keyseal/licensing';
import { KeysealError } from '@keyseal/licensing/model';
import { app } from 'electron';
import { BRIDGE_NAME } from '../bridge.js';
import { isAppPage, PAGE_ORIGIN } from '../ipc/sender.js';
import { serveChannels } from '../ipc/serve.js';
import type { Engine } from './engine.js';
import type { Licensing, LicensingOptions } from './types.js';

/**
 * Adds licensing to the main process. Call it once, before the first window. It returns at once: the verifier is
 * loaded and the hardware is read while the first window's page starts, or at the first call.
 *
 * @example
 * const licensing = startLicensing({ product, certificates: [certificate] });
 * ipcMain.handle('export', async () => {
 *   await licensing.require('Export');
 *   return exportDocument();
 * });
 */
export function startLicensing<const Fields extends FieldDefinitions>(
  options: LicensingOptions<Fields>,
): Licensing<Fields> {
  // The ready-made window is always let in.
  const trustPage = (url: URL): boolean => url.origin === PAGE_ORIGIN || (options.trustPage ?? isAppPage)(url);
  let started: Promise<Engine<Fields>> | undefined;
  const engine = (): Promise<Engine<Fields>> =>
    (started ??= import('./engine.js').then(({ startEngine }) => startEngine({ ...options, trustPage })));
  const activation = async (): Promise<Activation<Fields>> => (await engine()).activation;

  serveChannels(BRIDGE_NAME, async () => (await engine()).channels, { trustPage });
  // The main process is idle while the first renderer starts. A failure is reported by the first call.
  app.once('browser-window-created', () => setImmediate(() => void engine().catch(() => undefined)));

  return {
    check: async () => (await activation()).check(),
    activate: async (text) => (await activation()).activate(text),
    deactivate: async () => (await activation()).deactivate(),
    lastReceipt: async () => (await activation()).lastReceipt(),
    uid: async () => (await activation()).uid(),
    request: async () => (await activation()).request(),
    has: async (feature) => (await activation()).has(feature),
    secret: async (feature) => (await activation()).secret(feature),
    importRevocationList: async (text) => (await activation()).importRevocationList(text),
    watch(listener, watchOptions) {
      const watching = activation().then((ready) => ready.watch(listener, watchOptions));
      return () => void watching.then((stop) => stop());
    },
    async require(feature) {
      const result = await (await activation()).check();
      if (!result.valid) throw new KeysealError('feature-locked', result.message);
      if (feature === undefined || result.license.fields[feature] === true) return result.license;
      throw new KeysealError('feature-locked', 'Your license does not include this feature.');
    },
  };
}
