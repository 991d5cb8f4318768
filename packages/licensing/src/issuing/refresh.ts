// The vendor's half of a refresh.
import { KeysealError, quote } from '@keyseal/core';
import type { Signer } from '@keyseal/core/keys';
import { verify } from 'node:crypto';
import { keyOfPoint } from '../machine/device-key.js';
import type { DevicePublicKey } from '../machine/types.js';
import { refreshBytes } from '../online/refresh-call.js';
import { SIGNED_TIME, STATEMENT_FORMAT, WITHDRAWAL } from '../online/statements.js';
import type { StatementKind } from '../online/statements.js';
import type { RefreshCall } from '../online/wire.js';
import { textElement, XML_DECLARATION } from '../xml/write.js';
import { signXml } from './sign-xml.js';

interface Signing {
  product: { appName: string };
  signer: Signer;
  /** Default: now. */
  issuedAt?: Date;
}

export type WithdrawalOrder = Signing & {
  /** An app refuses these for good. To license the computer again, issue a license with a new id. */
  ids: readonly string[];
} & (
    | { reason: 'refunded' | 'released' | 'revoked'; successor?: undefined }
    /** They give way to the license `successor`, but only where that one has arrived and applies. */
    | { reason: 'replaced'; successor: string }
  );

/** Whether the device that a license was issued to signed this call. `deviceKey` is from the license's request. */
export function checkRefreshCall(call: RefreshCall, deviceKey: Pick<DevicePublicKey, 'signing'>): boolean {
  const signature = Buffer.from(call.signature, 'base64');
  if (signature.length !== 64) return false;
  const key = { key: keyOfPoint(deviceKey.signing), dsaEncoding: 'ieee-p1363' } as const;
  return verify('sha256', refreshBytes(call), key, signature);
}

/** Signs the word that some licenses no longer count. */
export async function issueWithdrawal(order: WithdrawalOrder): Promise<string> {
  const { ids, reason, successor = '', issuedAt = new Date() } = order;
  const odd = ids.find((id) => !/^[\w.-]{1,64}$/.test(id));
  if (odd !== undefined) throw new KeysealError('bad-order', `${quote(odd)} is not a license id.`);
  const Licenses = [...new Set(ids)].filter((id) => id !== successor).join(' ');
  const values = { IssuedAt: issuedAt.toISOString(), Reason: reason, Successor: successor, Licenses };
  return signStatement(WITHDRAWAL, values, order);
}

/** Signs the time for the one call that sent `nonce`. */
export async function issueTime(order: Signing & { nonce: string }): Promise<string> {
  const { nonce, issuedAt = new Date() } = order;
  if (!/^[\w-]{16,64}$/.test(nonce)) {
    throw new KeysealError('bad-nonce', 'A nonce has 16 to 64 letters, digits, dashes and underscores.');
  }
  return signStatement(SIGNED_TIME, { Nonce: nonce, Time: issuedAt.toISOString() }, order);
}

async function signStatement<Name extends string>(
  { root, elements }: StatementKind<Name>,
  values: Record<Name, string>,
  { product, signer }: Signing,
): Promise<string> {
  const xml = [
    XML_DECLARATION,
    `<${root} xmlns="${STATEMENT_FORMAT.namespace}" version="${STATEMENT_FORMAT.version}">`,
    textElement('Product', product.appName),
    ...elements.map((name) => textElement(name, values[name])),
    `</${root}>`,
  ].join('');
  return Buffer.from(await signXml(xml, signer)).toString('base64');
}
