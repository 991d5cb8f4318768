import type { ActivationRequest, FieldDefinitions, Hardware, License, PublicKeyInput } from '@keyseal/licensing';
import type { RevocationList, VerifyResult } from '@keyseal/licensing';
import type { FingerprintMatch, Receipt } from '@keyseal/licensing/issuing';
import type { ReceiptCheck } from '../issuing/types.js';
import type { LedgerEntry } from '../ledger/types.js';
import type { ProductRef } from '../products/products.js';

export interface Question {
  /** A license, request, receipt, UID or revocation list, as pasted. */
  text: string | Uint8Array;
  /** Default: the saved product that the text names or fits. */
  product?: ProductRef;
  /** The machine that refuses the license: its UID, its activation request, or its hardware readings. */
  machine?: string | Uint8Array | Hardware;
  /** Trusted besides our own keys. */
  certificates?: readonly PublicKeyInput[];
  /** Default: now. */
  at?: Date;
  appVersion?: string;
  buildDate?: string;
}

export interface MachineVerdict {
  /** `undefined`: a UID alone cannot tell, since this license goes by its fingerprint. */
  fits: boolean | undefined;
  uid: string;
  groups?: FingerprintMatch['groups'];
  message: string;
}

export interface LicenseInspection {
  kind: 'license';
  /** What it claims. Believe it only when `signature` is `ours`. */
  license: License;
  /** The product's fields, or those that the values suggest. */
  fields: FieldDefinitions;
  product?: string;
  /** `unchecked`: the desk knows no key. */
  signature: 'ours' | 'altered' | 'untrusted' | 'unchecked';
  /** Its record, if we issued or imported it. */
  entry?: LedgerEntry;
  /** What an app would say on a machine that fits. */
  result?: VerifyResult;
  machine?: MachineVerdict;
  /** Signed by us, valid, and not refused by the given machine. */
  valid: boolean;
}

/**
 * What unlocks an app that a slip of the clock has locked. Its `message` is also the last of the findings.
 * - `fresh-license`: `issuing.upgrade({ id: licenseId })`, with no change.
 * - `trial-extension`: `issuing.issue` for the machine, with the terms `trial` and `expires`.
 */
export type ClockCure = { message: string } & (
  | { kind: 'fresh-license'; licenseId: string }
  | { kind: 'trial-extension'; product: string; expires: string }
  | { kind: 'import-first' }
);

export type Inspection = {
  /** What support should know, in sentences. */
  findings: string[];
  clockCure?: ClockCure;
} & (
  | LicenseInspection
  | { kind: 'request'; request: ActivationRequest; checkCode: string; licenses: LedgerEntry[] }
  | { kind: 'uid'; uid: string; checkCode: string; licenses: LedgerEntry[] }
  | { kind: 'receipt'; receipt: Receipt; check?: ReceiptCheck }
  | { kind: 'revocation-list'; list: RevocationList }
  | { kind: 'unreadable'; code: string }
);
