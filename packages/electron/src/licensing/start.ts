import { messageOf } from '@keyseal/core';
import { readPublicKeys } from '@keyseal/core/keys';
import type { PublicKeyInput } from '@keyseal/core/keys';
import type { FieldDefinitions, ImportedProduct, OnlineActivation, WithImportedProduct } from '@keyseal/licensing';
import { isKeysealError, KeysealError, warnOfUnknownFeature } from '@keyseal/licensing/model';
import { app } from 'electron';
import { BRIDGE_NAME } from '../bridge.js';
import { isAppPage, PAGE_ORIGIN } from '../ipc/sender.js';
import { serveChannels } from '../ipc/serve.js';
import type { ChannelTable } from '../ipc/serve.js';
import type { Engine } from './engine.js';
import type { LicensingOptions, OnlineLicensing } from './types.js';

/**
 * Adds licensing to the main process. Call it once, before the first window. It returns at once: the verifier is
 * loaded and the hardware is read while the first window's page starts, or at the first call. A bad certificate throws
 * here.
 *
 * @example
 * const licensing = startLicensing({ product, certificates });
 * ipcMain.handle('export', async () => {
 *   await licensing.require('Export');
 *   return exportDocument();
 * });
 */
export function startLicensing<const Fields extends FieldDefinitions>(
  options: LicensingOptions<Fields>,
): OnlineLicensing<Fields>;
/** The same for a product imported from JSON, whose feature names TypeScript cannot check. */
export function startLicensing<const Imported extends ImportedProduct>(
  options: WithImportedProduct<LicensingOptions, Imported>,
): OnlineLicensing;
export function startLicensing<const Fields extends FieldDefinitions>(
  options: LicensingOptions<Fields>,
): OnlineLicensing<Fields> {
  const certificates = publicKeysOf(options.certificates);
  // The ready-made window is always let in.
  const trustPage = (url: URL): boolean => url.origin === PAGE_ORIGIN || (options.trustPage ?? isAppPage)(url);
  let started: Promise<Engine<Fields>> | undefined;
  const engine = (): Promise<Engine<Fields>> =>
    (started ??= import('./engine.js').then(({ startEngine }) => startEngine({ ...options, certificates, trustPage })));
  const channels = (): Promise<ChannelTable> => engine().then((ready) => ready.channels, keepFromCustomer);
  const activation = async (): Promise<OnlineActivation<Fields>> => (await engine()).activation;

  serveChannels(BRIDGE_NAME, channels, { trustPage });
  // The main process is idle while the first renderer starts. A failure also rejects every call.
  app.once('browser-window-created', () => setImmediate(() => void engine().catch(console.error)));

  return {
    check: async () => (await activation()).check(),
    activate: async (text, how) => (await activation()).activate(text, how),
    refresh: async () => (await activation()).refresh(),
    seatRelease: async () => (await activation()).seatRelease(),
    deactivate: async () => (await activation()).deactivate(),
    lastReceipt: async () => (await activation()).lastReceipt(),
    uid: async () => (await activation()).uid(),
    request: async (requestOptions) => (await activation()).request(requestOptions),
    has: async (feature) => (await activation()).has(feature),
    secret: async (feature) => (await activation()).secret(feature),
    secrets: async (feature) => (await activation()).secrets(feature),
    importRevocationList: async (text) => (await activation()).importRevocationList(text),
    watch(listener, watchOptions) {
      const watching = activation().then((ready) => ready.watch(listener, watchOptions));
      return () => void watching.then((stop) => stop());
    },
    async require(feature) {
      const result = await (await activation()).check();
      if (feature !== undefined) warnOfUnknownFeature(options.product, feature);
      if (!result.valid) throw new KeysealError('feature-locked', result.message);
      if (feature === undefined || result.license.fields[feature] === true) return result.license;
      throw new KeysealError('feature-locked', 'Your license does not include this feature.');
    },
  };
}

function publicKeysOf(certificates: readonly PublicKeyInput[]): PublicKeyInput[] {
  const advice = 'Pass the certificates of the module that "keyseal embed" writes.';
  if (!Array.isArray(certificates) || certificates.length === 0) {
    throw new KeysealError('no-certificate', `startLicensing needs an array of certificates. ${advice}`);
  }
  return certificates.flatMap((certificate: PublicKeyInput, index) => {
    try {
      return readPublicKeys(certificate).map(({ publicKey }) => publicKey);
    } catch (cause) {
      const code = isKeysealError(cause) ? cause.code : 'not-a-key';
      const message = `startLicensing cannot use certificates[${index}]. ${messageOf(cause)} ${advice}`;
      throw new KeysealError(code, message, { cause });
    }
  });
}

/** A page shows a `KeysealError` in the dialog, and gets any other error only as "unexpected". */
function keepFromCustomer(cause: unknown): never {
  throw new Error(`startLicensing cannot use its options. ${messageOf(cause)}`, { cause });
}
