import type { FieldDefinitions, FieldValues } from '../fields/types.js';
import type { TermLength } from '../license/length.js';
import type { License } from '../license/types.js';

/** The part of a product that is plain data: what the product file holds and a renderer may see. */
export interface ProductDefinition<Fields extends FieldDefinitions = FieldDefinitions> {
  /** Goes into the UID, so it can never change once licenses are out. */
  readonly appName: string;
  /** The license's `xsi:type`: the name of the C# class in a QLicense app. */
  readonly licenseClass: string;
  /** The name that people see. Default: `appName`. */
  readonly displayName?: string;
  /** Where the activation dialog mails a request. */
  readonly supportEmail?: string;
  /** The page on which customers buy and renew: an https address. */
  readonly buyUrl?: string;
  /** The vendor's activation server: an https address, or http on loopback. It may have a path. */
  readonly serverUrl?: string;
  /** Apps built on QLicense still read its licenses, so the issuer says what those will ignore. */
  readonly qlicense?: boolean;
  /** Reads a license whose `Type` was never set: as a single license if it has a UID, and else as a volume license. */
  readonly acceptUnknownType?: boolean;
  readonly fields: Fields;
  /** Named presets of field values for issuing. */
  readonly editions?: Readonly<Record<string, Partial<FieldValues<NoInfer<Fields>>>>>;
  /** By edition, how long a new license runs when it is given no expiry, and by how much a renewal extends it. */
  readonly editionTerms?: Readonly<Record<string, TermLength>>;
  /** Days of use without a license, with these field values. */
  readonly trial?: { readonly days: number; readonly fields?: Partial<FieldValues<NoInfer<Fields>>> };
}

/** `false` or a message refuses the license; `true` or nothing accepts it. */
export type ValidationOutcome = boolean | string | undefined | void;

export interface Product<Fields extends FieldDefinitions = FieldDefinitions> extends ProductDefinition<Fields> {
  /** The product's own rule, run last, on a license that is otherwise valid. */
  validate?(license: License<NoInfer<Fields>>): ValidationOutcome | Promise<ValidationOutcome>;
}
