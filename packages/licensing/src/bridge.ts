// What the main process and a renderer agree on. It holds no Node or Electron code.
import type { License } from './license/types.js';
import type { RefreshOutcome, SeatRelease } from './online/types.js';
import type { ProductDefinition } from './product/types.js';
import type { RefusedResult, ValidResult } from './verify/result.js';

/** What a call from a renderer rejects with. It is a plain object, because the context bridge strips an Error's `code`. */
export interface BridgeError {
  code: string;
  message: string;
}

/** Listens to an event from the main process. Returns a function that stops it. */
export type Subscribe<Payload> = (listener: (payload: Payload) => void) => () => void;

declare global {
  // A variable, not a member of Window, so that it cannot clash with an app's own declaration there.
  var keyseal: LicensingBridge;
}

/** The bridge is `window.keyseal`, and its IPC channel has the same name. */
export const BRIDGE_NAME = 'keyseal';

/** A license without its secrets and its machine's fingerprint, which stay in the main process. */
export type ShownLicense = Omit<License, 'secrets' | 'request'>;

export type ShownResult =
  | (Omit<ValidResult, 'license'> & { license: ShownLicense })
  | (Omit<RefusedResult, 'license'> & { license?: ShownLicense });

export interface LicenseState {
  product: ProductDefinition;
  result: ShownResult;
}

/** A text that the user hands to the vendor. The page only names it, so it cannot copy, save or mail anything else. */
export type Handout = 'uid' | 'request' | 'receipt';

/** The product's `buyUrl` or `serverUrl`. The page only names it, so it cannot open any other address. */
export type Link = 'buy' | 'portal' | 'portal-with-request';

/** What `exposeLicensing` gives a page. A call that fails rejects with a `BridgeError`. */
export interface LicensingBridge {
  /** Checks the license now, and reads the hardware again if that failed. */
  state(): Promise<LicenseState>;
  onState: Subscribe<LicenseState>;
  uid(): Promise<string>;
  request(): Promise<string>;
  /** After each request that is shown, copied, saved or mailed. It is incomplete if a hardware reading failed. */
  onRequest?: Subscribe<{ complete: boolean }>;
  /** Takes a license or a product key, as pasted text or a file's bytes. A refusal changes nothing. */
  activate(license: string | Uint8Array): Promise<ShownResult>;
  /** Asks for a file; undefined when the user cancels. */
  activateFromFile(): Promise<ShownResult | undefined>;
  /** After `no-seats`: activates with the same key, and takes the seat of one of that result's `computers`. */
  moveSeat?(computerId: string): Promise<ShownResult>;
  /** Asks the server now for a renewal or other news, and sends a pending receipt. */
  refresh?(): Promise<{ outcome: RefreshOutcome; result: ShownResult }>;
  /** Resolves to the receipt. With a server, it first tries for a few seconds to free the seat. */
  deactivate(): Promise<string>;
  /** What became of the seat; undefined if nothing was deactivated here. */
  seatRelease?(): Promise<SeatRelease | undefined>;
  lastReceipt(): Promise<string | undefined>;
  /** Asks for a file, and resolves to the list's number; undefined when the user cancels. */
  importRevocationList(): Promise<number | undefined>;
  copy(what: Handout): Promise<void>;
  /** Resolves to the file's path; undefined when the user cancels. */
  save(what: Handout): Promise<string | undefined>;
  /** Opens a new mail to the product's `supportEmail`. */
  mail(mail: { what: Handout; subject: string }): Promise<void>;
  /** Opens the vendor's shop or portal in the browser. Without it, the controls show no such button. */
  openLink?(link: Link): Promise<void>;
}
