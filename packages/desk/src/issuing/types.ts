import type { CalendarDate, FieldValues, IssueNotice, License, TermLength, Terms } from '@keyseal/licensing';
import type { OpenedKey, Receipt, ReceiptVerdict } from '@keyseal/licensing/issuing';
import type { LedgerEntry } from '../ledger/types.js';
import type { ProductRef } from '../products/products.js';

/** Give exactly one. */
export interface Target {
  uid?: string;
  /** The text of an activation request. */
  request?: string | Uint8Array;
  /** Whatever the customer sent: a UID or an activation request. */
  machine?: string;
  volume?: boolean;
}

export interface IssueOrder extends Target {
  product: ProductRef;
  /** Its default term applies unless `terms.expires` is given. An empty one never ends. */
  edition?: string;
  fields?: Partial<FieldValues>;
  /** With `trial`, it is a trial extension: it has the trial's fields unless an edition is given, and takes no seat. */
  terms?: Terms;
  /** The order's number or name. It fills in what is not given, and a single license takes one of its seats. */
  order?: string;
  /** Includes the features' secrets where there is no request to seal them to, readable by whoever has the license. */
  unsealedSecrets?: boolean;
}

/** What a new license changes of the one that it replaces. An empty text, or 0 grace days, removes a term. */
export interface Amendment {
  id: string;
  /** Default: the saved product. A definition given here may change the class; a saved one throws `outdated-product`. */
  product?: ProductRef;
  edition?: string;
  fields?: Partial<FieldValues>;
  /** The fields that go back to their defaults. */
  unset?: readonly string[];
  terms?: Terms;
  /** Default: as before. */
  unsealedSecrets?: boolean;
}

export interface Upgrade extends Amendment {
  /** Which of a feature's secrets `activation.secret` gives. Default: `newest`. A renewal keeps the `same`. */
  secrets?: 'newest' | 'same';
}

export interface Renewal extends Amendment {
  expires?: CalendarDate;
  /** Instead of `expires`: days after the old expiry, or after today if that has passed. */
  days?: number;
  /** Like `days`, by the calendar. With none of the three, the edition's default term. */
  length?: TermLength;
}

export interface Repair extends Omit<Target, 'volume'> {
  id: string;
  /** For a computer that has nothing left in common with the license, as after a new disk under a UID-only one. */
  force?: boolean;
}

export interface ReturnOrder {
  receipt: string | Uint8Array;
  /** Accepts a receipt that is not `proven`. */
  force?: boolean;
}

export interface TransferOrder extends Omit<Target, 'volume'>, Omit<Amendment, 'id'> {
  /** Needed only without a receipt. */
  id?: string;
  receipt?: string | Uint8Array;
  /** Transfers without a proven receipt, as for a dead machine, and revokes the old license. */
  force?: boolean;
}

/** For signing with something other than the product's active key and the keyring's secrets. */
export interface SigningOptions {
  /** Opens a key file. It is called only once the input has passed its checks. */
  key?: () => Promise<OpenedKey>;
  /** Another key of the keyring, such as a retired one that older apps still trust. */
  thumbprint?: string;
  /** By feature. They take the place of the keyring's. */
  secrets?: Readonly<Record<string, string>>;
}

export interface Delivery {
  entry: LedgerEntry;
  /** What the customer pastes, and the content of a .lic file. */
  text: string;
  /** Safe on every system. */
  fileName: string;
  notices: IssueNotice[];
}

export interface RevokedEntry extends LedgerEntry {
  /** The id of the license that has taken its place, and is not revoked with it. */
  activeSuccessor?: string;
}

export interface IssuePreview {
  license: License;
  notices: IssueNotice[];
}

export interface ReceiptCheck {
  receipt: Receipt;
  verdict: ReceiptVerdict;
  /** The verdict in words. */
  message: string;
  entry: LedgerEntry;
}
