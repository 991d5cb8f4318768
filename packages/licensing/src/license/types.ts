import type { CalendarDate } from '@keyseal/core';
import type { FieldDefinitions, FieldValues } from '../fields/types.js';
import type { ActivationRequest } from '../machine/types.js';

export type LicenseType = 'Single' | 'Volume';

/** Who a license is for, and when and where it applies. QLicense apps ignore all of it. */
export interface Terms {
  customer?: string;
  email?: string;
  starts?: CalendarDate;
  expires?: CalendarDate;
  /** Days after `expires` on which the license still works, with the reason `grace`. */
  graceDays?: number;
  /** A semver range of app versions. */
  versions?: string;
  /** Covers builds made up to this date, for ever. */
  updatesUntil?: CalendarDate;
  /** A trial or its extension: valid with the reason `trial`. Needs `expires`. */
  trial?: boolean;
}

export interface License<Fields extends FieldDefinitions = FieldDefinitions> {
  /** A UUID; for a QLicense license, `q-` and a hash of its signed content. The local trial has `trial`. */
  id: string;
  type: LicenseType;
  /** Empty for a volume license. */
  uid: string;
  /** ISO 8601, as the issuer wrote it. */
  createdAt: string;
  licenseClass: string;
  /** The product that it names. A QLicense license names none. */
  appName?: string;
  fields: FieldValues<Fields>;
  terms: Terms;
  /** The activation request that it was issued from. Pass it to `issueLicense` to renew for the same machine. */
  request?: ActivationRequest;
  /** The secrets that it carries, by feature. Read one with `Activation.secret`. */
  secrets?: Record<string, CarriedSecret>;
}

export interface CarriedSecret {
  /** Whether `content` is encrypted to the device's key, or only Base64. */
  sealed: boolean;
  content: string;
}
