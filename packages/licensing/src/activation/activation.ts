import { KeysealError } from '@keyseal/core';
import type { FieldDefinitions } from '../fields/types.js';
import { MAX_TEXT_LENGTH } from '../intake/max-length.js';
import type { License } from '../license/types.js';
import { publicHalf } from '../machine/device-key.js';
import type { DeviceKey } from '../machine/device-key.js';
import { createRequest, formatRequest } from '../machine/request.js';
import { asSource } from '../machine/source.js';
import type { DevicePublicKey } from '../machine/types.js';
import type { Client } from '../online/client.js';
import { warnOfUnknownFeature } from '../product/features.js';
import type { ImportedProduct, WithImportedProduct } from '../product/imported.js';
import type { VerifyResult } from '../verify/result.js';
import { MachineState } from './machine-state.js';
import { rememberedHardware } from './remembered-hardware.js';
import { openSecret, openSecrets } from './secrets.js';
import type { Activation, ActivationOptions, OnlineActivation } from './types.js';

const WATCH_INTERVAL_MS = 60_000;

/**
 * Licensing with a memory: it stores the license, runs the trial, and notices a clock set back.
 *
 * @example
 * const activation = createActivation({ product, certificates: [cerBytes], dataDir });
 * if (!(await activation.check()).valid) await activation.activate(await askForLicense(await activation.uid()));
 */
export function createActivation<Fields extends FieldDefinitions>(
  options: ActivationOptions<Fields>,
): OnlineActivation<Fields>;
/** The same for a product imported from JSON, whose feature names TypeScript cannot check. */
export function createActivation<const Imported extends ImportedProduct>(
  options: WithImportedProduct<ActivationOptions, Imported>,
): OnlineActivation;
export function createActivation<Fields extends FieldDefinitions>(
  options: ActivationOptions<Fields>,
): OnlineActivation<Fields> {
  const remembered = rememberedHardware(options.product.appName, options, () => void (watchers.size > 0 && check()));
  const state = new MachineState(
    remembered ? { ...options, hardware: asSource((how) => remembered.read(how)) } : options,
  );
  const watchers = new Set<(result: VerifyResult<Fields>) => void>();
  const inTurn = createQueue();
  // Its own queue, so that a keyring's prompt never holds up a license check.
  const keyInTurn = createQueue();
  const hasServer = Boolean(options.product.serverUrl);
  let client: Promise<Client<Fields>> | undefined;
  let keepFresh: ((result: VerifyResult<Fields> | undefined) => void) | undefined;

  function online(): Promise<Client<Fields>> {
    const deviceKey = async (wanted: DevicePublicKey | undefined): Promise<DeviceKey | undefined> =>
      (await keyInTurn(() => state.deviceKeys.find(wanted))).key;
    const offline = { state, inTurn, check, activate: activateLicense, request, deviceKey };
    return (client ??= import('../online/client.js').then(({ Client }) => new Client(offline, options)));
  }

  async function startQuietRefresh(): Promise<void> {
    await options.refreshAfter;
    const loaded = await online();
    keepFresh = (result) => loaded.keepFresh(result);
    if (watchers.size > 0) await check();
  }

  function verdictOf(judge: () => Promise<VerifyResult<Fields>>): Promise<VerifyResult<Fields>> {
    return remembered?.withConfirmedRefusal(judge) ?? judge();
  }

  async function check(): Promise<VerifyResult<Fields>> {
    const result = await verdictOf(() => inTurn(() => state.check()));
    remembered?.afterVerdict({ watched: watchers.size > 0 });
    if (watchers.size > 0) keepFresh?.(result);
    for (const watcher of watchers) watcher(result);
    return result;
  }

  async function change<Outcome>(step: () => Promise<Outcome>): Promise<Outcome> {
    const outcome = await inTurn(step);
    if (watchers.size > 0) await check();
    return outcome;
  }

  function activateLicense(text: string | Uint8Array): Promise<VerifyResult<Fields>> {
    return verdictOf(() => change(() => state.activate(text)));
  }

  async function request({ onUnread }: Parameters<Activation['request']>[0] = {}): Promise<string> {
    const hardware = await state.hardware({ retryFailed: true });
    const key = await keyInTurn(() => state.deviceKeys.current());
    if (hardware.failed?.length) onUnread?.(hardware.failed);
    return formatRequest(createRequest(options.product.appName, hardware, publicHalf(key)));
  }

  async function licenseGranting(feature: string): Promise<License<Fields> | undefined> {
    warnOfUnknownFeature(options.product, feature);
    const { valid, license } = await check();
    return valid && license.fields[feature] === true ? license : undefined;
  }

  async function requireFeature(feature: string): Promise<License<Fields>> {
    const license = await licenseGranting(feature);
    if (license) return license;
    throw new KeysealError('feature-locked', 'Your license does not include this feature.');
  }

  return {
    check,
    async activate(text, how = {}) {
      const result = await activateLicense(text);
      // A mail may hold the license of the customer's first computer beside the key.
      const mayHoldKey = hasServer
        ? !result.valid && result.messageId !== 'kept-for-later'
        : result.reason === 'not-a-license';
      const isReadable = typeof text === 'string' || text instanceof Uint8Array;
      return mayHoldKey && isReadable && text.length <= MAX_TEXT_LENGTH
        ? (await online()).activate(text, result, how)
        : result;
    },
    async refresh() {
      const outcome = await (await online()).refresh();
      return { outcome, result: await check() };
    },
    async deactivate() {
      await remembered?.confirm();
      const receipt = await change(() => state.deactivate());
      if (hasServer) await (await online()).freeSeat();
      return receipt;
    },
    seatRelease: async () => (await online()).seatRelease(),
    importRevocationList: (text) => change(() => state.revocations.import(text)),
    lastReceipt: () => inTurn(async () => state.historyFile.read().deactivations.at(-1)?.receipt),
    async uid() {
      await remembered?.confirm();
      return state.uid();
    },
    request,
    has: async (feature) => (await licenseGranting(feature)) !== undefined,
    secret: async (feature) => openSecret(await requireFeature(feature), feature, state.deviceKeys),
    secrets: async (feature) => openSecrets(await requireFeature(feature), feature, state.deviceKeys),
    watch(listener, { intervalMs = WATCH_INTERVAL_MS } = {}) {
      let last: string | undefined;
      const watcher = (result: VerifyResult<Fields>): void => {
        const before = last;
        last = JSON.stringify(result);
        if (last !== before) listener(result);
      };
      watchers.add(watcher);
      // Polling also catches a wake from sleep and a changed clock, which one long timer would miss.
      const timer = setInterval(() => void check(), intervalMs).unref();
      void check();
      if (hasServer && options.autoRefresh !== false && !keepFresh) startQuietRefresh().catch(console.error);
      return () => {
        clearInterval(timer);
        watchers.delete(watcher);
        if (watchers.size === 0) keepFresh?.(undefined);
      };
    },
  };
}

function createQueue(): <Outcome>(step: () => Promise<Outcome>) => Promise<Outcome> {
  let last: Promise<unknown> = Promise.resolve();
  return (step) => {
    const next = last.then(step);
    last = next.catch(() => undefined);
    return next;
  };
}
