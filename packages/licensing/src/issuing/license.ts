import { KeysealError, quote, withoutUndefined } from '@keyseal/core';
import type { Signer } from '@keyseal/core/keys';
import { randomUUID } from 'node:crypto';
import type { FieldDefinitions, FieldValues } from '../fields/types.js';
import { fieldNamed } from '../fields/values.js';
import { MAX_TEXT_LENGTH } from '../intake/limit.js';
import { featureOfSecret } from '../license/secret-names.js';
import type { CarriedSecret, License, Terms } from '../license/types.js';
import { sealSecret } from '../machine/sealing.js';
import type { ActivationRequest } from '../machine/types.js';
import { parseUid } from '../machine/uid-text.js';
import type { ProductDefinition } from '../product/types.js';
import { newPart } from './content.js';
import { inherit } from './predecessor.js';
import type { Inheritance, Predecessor } from './predecessor.js';
import { parseRequest } from './request.js';
import { settleValues } from './settle.js';
import { signXml } from './sign-xml.js';
import { writeFields } from './write-fields.js';
import type { FieldChanges } from './write-fields.js';
import { writeLicenseXml } from './write-license.js';

/** What to license. Give exactly one of `uid`, `request` and `volume`. */
export interface LicenseOrder<Fields extends FieldDefinitions = FieldDefinitions> {
  product: ProductDefinition<Fields>;
  /** As typed: any case, dash or separator. */
  uid?: string;
  /** The pasted text of an activation request, or a parsed one. */
  request?: string | Uint8Array | ActivationRequest;
  volume?: boolean;
  /** One of the product's editions, whose values `fields` may override. */
  edition?: string;
  fields?: Partial<FieldValues<NoInfer<Fields>>>;
  terms?: Terms;
  /** The license that this one replaces. What the order does not set is carried over, even if the product lacks it. */
  predecessor?: Predecessor;
  /** Secrets by feature. A license carries those of the features that it grants, sealed to the requesting device. */
  secrets?: Readonly<Record<string, string>>;
  /** Without a request there is no device key. `true` includes the secrets anyway, readable by whoever holds the license. */
  allowUnsealedSecrets?: boolean;
  /** Default: a new UUID. */
  id?: string;
  /** Default: now. */
  createdAt?: Date;
}

export interface IssuedLicense<Fields extends FieldDefinitions = FieldDefinitions> {
  /** What the customer pastes, and the content of a .lic file. */
  text: string;
  license: License<Fields>;
}

// Mail adds line breaks and quote marks, and the result must stay within what a verifier reads.
const MAX_ISSUED_LENGTH = MAX_TEXT_LENGTH * 0.9;

/**
 * Signs a license.
 *
 * @example
 * const signer = createSigner(await openKey(readFileSync('LicenseSign.pfx'), { password }));
 * const { text } = await issueLicense({ product, signer, uid, fields: { Export: true } });
 */
export async function issueLicense<Fields extends FieldDefinitions>(
  order: LicenseOrder<Fields> & { signer: Signer },
): Promise<IssuedLicense<Fields>> {
  const { license, changes, old } = draft(order);
  const secrets = await carriedSecrets(order, license);
  if (secrets.length > 0) license.secrets = Object.fromEntries(secrets);
  const body = old?.body ?? newPart('');
  writeFields(body, order.product.fields, changes);
  const uid = old?.uid === license.uid ? old.uidAsWritten : license.uid;
  const xml = await signXml(writeLicenseXml(license as License, body, uid), order.signer);
  const text = Buffer.from(xml).toString('base64');
  if (text.length > MAX_ISSUED_LENGTH) {
    throw new KeysealError('too-large', 'The license would be larger than 0.9 MB. Shorten its longest fields.');
  }
  return { text, license };
}

/** Checks an order and returns the license that it would give, unsigned and without secrets. */
export function draftLicense<Fields extends FieldDefinitions>(order: LicenseOrder<Fields>): License<Fields> {
  return draft(order).license;
}

function draft<Fields extends FieldDefinitions>(
  order: LicenseOrder<Fields>,
): { license: License<Fields>; changes: FieldChanges; old?: Inheritance } {
  const { product, id = randomUUID(), createdAt = new Date() } = order;
  if ([order.uid !== undefined, order.request !== undefined, order.volume].filter(Boolean).length !== 1) {
    throw new KeysealError('bad-order', 'A license is for a UID, an activation request or a volume. Give exactly one.');
  }
  if (!/^[\w.-]{1,64}$/.test(id)) {
    throw new KeysealError('bad-order', 'A license id has at most 64 letters, digits, dots and dashes.');
  }
  const request = order.request === undefined ? undefined : requestFor(product.appName, order.request);
  const old = order.predecessor && inherit(order.predecessor, product.fields);
  const typedUid = request?.uid ?? order.uid ?? '';
  // A vendor's own code may have made UIDs of another form.
  const uid = order.volume ? '' : typedUid && typedUid === old?.uid ? typedUid : parseUid(typedUid);
  const wanted = { preset: editionFields(order), given: withoutUndefined(order.fields ?? {}), terms: order.terms };
  const { fields, terms, changes } = settleValues(product, wanted, old);
  const license: License<Fields> = {
    id,
    type: order.volume ? 'Volume' : 'Single',
    uid,
    createdAt: createdAt.toISOString(),
    licenseClass: product.licenseClass,
    appName: product.appName,
    fields: fields as FieldValues<Fields>,
    terms,
    ...(request && { request }),
  };
  return { license, changes, old };
}

function requestFor(appName: string, given: string | Uint8Array | ActivationRequest): ActivationRequest {
  const request = typeof given === 'string' || given instanceof Uint8Array ? parseRequest(given) : given;
  if (request.appName === appName) return request;
  throw new KeysealError(
    'wrong-product',
    `The request is from ${quote(request.appName)}, not ${quote(appName)}. Choose that product.`,
  );
}

function editionFields<Fields extends FieldDefinitions>({ product, edition }: LicenseOrder<Fields>): object {
  if (edition === undefined) return {};
  const editions = Object.entries(product.editions ?? {});
  const found =
    editions.find(([name]) => name === edition) ??
    editions.find(([name]) => name.toLowerCase() === edition.trim().toLowerCase());
  if (found) return found[1];
  const known = editions.map(([name]) => name).join(', ') || 'none';
  throw new KeysealError(
    'unknown-edition',
    `The product has no edition ${quote(edition)}. Its editions are: ${known}.`,
  );
}

async function carriedSecrets<Fields extends FieldDefinitions>(
  { product, secrets = {}, allowUnsealedSecrets }: LicenseOrder<Fields>,
  { fields, request }: License<Fields>,
): Promise<Array<[string, CarriedSecret]>> {
  const carried: Array<[string, CarriedSecret]> = [];
  for (const [name, secret] of Object.entries(secrets)) {
    const feature = featureOfSecret(name);
    if (fieldNamed(product.fields, feature).type !== 'boolean') {
      throw new KeysealError('bad-order', `${feature} is not a boolean field, so it cannot have a secret.`);
    }
    if (fields[feature] !== true) continue;
    if (request) carried.push([name, { sealed: true, content: await sealSecret(secret, request.deviceKey) }]);
    else if (allowUnsealedSecrets)
      carried.push([name, { sealed: false, content: Buffer.from(secret).toString('base64') }]);
  }
  return carried;
}
