import type { FeatureName, FieldDefinitions } from '../fields/types.js';
import type { Reading } from '../machine/types.js';
import type { Fetch } from '../online/transport.js';
import type { RefreshOutcome, SeatRelease } from '../online/types.js';
import type { RevocationList } from '../revocation/read.js';
import type { VerifyResult } from '../verify/result.js';
import type { VerifierOptions } from '../verify/verifier.js';
import type { ProtectorSource } from './device-keys.js';

export interface ActivationOptions<Fields extends FieldDefinitions = FieldDefinitions> extends VerifierOptions<Fields> {
  /** The app's own folder for the license, the history and the device key. */
  dataDir: string;
  /** Folders with copies that outlive `dataDir`. Default: two in the user's home folder. */
  backupDirs?: readonly string[];
  /** Guards the device's private key. Default: DPAPI on Windows, else a file that only the user can read. */
  protector?: ProtectorSource;
  /** On Windows, starts from the readings of the last probe, and confirms them later. `false` probes at every start. */
  rememberHardware?: boolean;
  /** With a `serverUrl`: `false` stops the quiet refresh that runs while someone watches. */
  autoRefresh?: boolean;
  /** What the customer's list of computers calls this one; `''` sends no name. Default: its host name. */
  computerName?: string;
  /** Calls the server. Default: Electron's `net` under `startLicensing`, else the global `fetch`. */
  fetch?: Fetch;
  /** How long one call to the server may take. Default: 15 seconds. */
  serverTimeoutMs?: number;
  /**
   * The quiet refresh waits for this.
   * @internal
   */
  refreshAfter?: Promise<unknown>;
}

export interface KeyOptions {
  /** After `no-seats`: the `id` of the one of that result's `computers` whose seat this computer takes. */
  move?: string;
}

/** One product's licensing on one machine. */
export interface Activation<Fields extends FieldDefinitions = FieldDefinitions> {
  /** The state now: the best stored license, else the trial, else `not-activated`. Never throws. */
  check(): Promise<VerifyResult<Fields>>;
  /**
   * Stores the license if it is valid, and resolves to the new state. One that starts later is stored too, and gives
   * `not-yet-valid` with the message `kept-for-later`. Any other changes nothing. Rejects only when it cannot be stored.
   */
  activate(text: string | Uint8Array): Promise<VerifyResult<Fields>>;
  /** Gives the license and its earlier ones up for good on this machine, and returns the receipt for the vendor. */
  deactivate(): Promise<string>;
  /** The receipt of the latest deactivation. */
  lastReceipt(): Promise<string | undefined>;
  /** Rejects with `hardware-unreadable`. */
  uid(): Promise<string>;
  /**
   * The activation request to send to the vendor. Makes the device's key on first use. `onUnread` is called when some
   * readings failed, so that the request lacks them; calling again reads them anew.
   */
  request(options?: { onUnread?(readings: readonly Reading[]): void }): Promise<string>;
  /** Whether a valid license or the trial grants the feature now. */
  has(feature: FeatureName<Fields>): Promise<boolean>;
  /** A granted feature's secret. Rejects with `feature-locked`, `secret-missing`, `device-key-locked` or `device-key-lost`. */
  secret(feature: FeatureName<Fields>): Promise<string>;
  /** Rejects with `older-list` when this machine has seen a newer one. */
  importRevocationList(text: string | Uint8Array): Promise<RevocationList>;
  /** Calls `listener` with the state, and again whenever it changes, as at an expiry. Returns a function that stops it. */
  watch(listener: (result: VerifyResult<Fields>) => void, options?: { intervalMs?: number }): () => void;
}

/** What `createActivation` returns. Without a `serverUrl` in the product, nothing here touches the network. */
export interface OnlineActivation<Fields extends FieldDefinitions = FieldDefinitions> extends Activation<Fields> {
  /** Also takes a product key, and gets its license from the server. The `messageId` of a refusal says why not. */
  activate(text: string | Uint8Array, options?: KeyOptions): Promise<VerifyResult<Fields>>;
  /** All of a granted feature's secrets, old and new, for `openAsset` and `secretProvider`. Rejects as `secret` does. */
  secrets(feature: FeatureName<Fields>): Promise<string[]>;
  /** Sends pending receipts, and asks the server for news. Rejects only when the news cannot be stored. */
  refresh(): Promise<{ outcome: RefreshOutcome; result: VerifyResult<Fields> }>;
  /** What became of the seat after the latest deactivation; undefined if there was none. */
  seatRelease(): Promise<SeatRelease | undefined>;
}
