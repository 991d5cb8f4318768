import type { CalendarDate } from '@keyseal/core';
import type { FieldDefinitions } from '../fields/types.js';
import type { License } from '../license/types.js';
import type { SeatedComputer } from '../online/wire.js';
import { fillMessage, RESULT_MESSAGES } from './messages.js';
import type { MessageId, MessageValues } from './messages.js';

const STATUS_OF = {
  ok: 'valid',
  grace: 'valid',
  trial: 'valid',
  'not-activated': 'invalid',
  altered: 'invalid',
  untrusted: 'invalid',
  'wrong-machine': 'invalid',
  'wrong-product': 'invalid',
  expired: 'invalid',
  'not-yet-valid': 'invalid',
  'version-not-covered': 'invalid',
  revoked: 'invalid',
  deactivated: 'invalid',
  'clock-rolled-back': 'invalid',
  'newer-format': 'invalid',
  rejected: 'invalid',
  'not-a-license': 'cracked',
  truncated: 'cracked',
  malformed: 'cracked',
  'too-large': 'cracked',
  'hardware-unreadable': 'undefined',
} as const;

export type Reason = keyof typeof STATUS_OF;
export type ValidReason = 'ok' | 'grace' | 'trial';
/** QLicense's four statuses. `undefined` is no verdict: try again. */
export type Status = (typeof STATUS_OF)[Reason];

const REASON_OF: Record<Exclude<MessageId, Reason>, Reason> = {
  'part-changed': 'wrong-machine',
  'expired-after-leap': 'expired',
  'trial-ended': 'expired',
  'trial-unsaved': 'expired',
  'kept-for-later': 'not-yet-valid',
  'updates-ended': 'version-not-covered',
  'field-misfit': 'newer-format',
  empty: 'not-a-license',
  'is-uid': 'not-a-license',
  'is-request': 'not-a-license',
  'is-receipt': 'not-a-license',
  'is-revocation-list': 'not-a-license',
  'end-missing': 'truncated',
  'start-missing': 'truncated',
  refunded: 'revoked',
  'seat-released': 'revoked',
  'is-product-key': 'not-a-license',
  'mistyped-key': 'not-a-license',
  'key-for-other-product': 'wrong-product',
  'unknown-key': 'not-activated',
  'no-seats': 'not-activated',
  'order-ended': 'not-activated',
  'too-many-moves': 'not-activated',
  'server-unreachable': 'not-activated',
  'server-busy': 'not-activated',
  'server-fault': 'not-activated',
};

export interface UpcomingLicense {
  id: string;
  starts: CalendarDate;
  expires?: CalendarDate;
}

interface Explained {
  /** In English, for the end user: what happened and what to do next. */
  message: string;
  /** Names the message, for translation. Absent when the product's own validation wrote it. */
  messageId?: MessageId;
  messageValues?: MessageValues;
  /** A stored license that takes over on a later day. Only an activation gives it. */
  upcoming?: UpcomingLicense;
}

export interface ValidResult<Fields extends FieldDefinitions = FieldDefinitions> extends Explained {
  valid: true;
  status: 'valid';
  reason: ValidReason;
  license: License<Fields>;
  /** Days until the expiry, or in grace until its end; 0 on the last day. Absent for a perpetual license. */
  daysLeft?: number;
  /** Terms that were not applied, because the verifier was given no `appVersion` or no `buildDate`. */
  unchecked?: Array<'versions' | 'updatesUntil'>;
}

export interface RefusedResult<Fields extends FieldDefinitions = FieldDefinitions> extends Explained {
  valid: false;
  status: Exclude<Status, 'valid'>;
  reason: Exclude<Reason, ValidReason>;
  /** Present only when the signature holds and the license is for this product. */
  license?: License<Fields>;
  /** With the message `no-seats`: the computers that hold the key's seats. */
  computers?: SeatedComputer[];
  /** With `no-seats`, if the server says: how many more seats may be moved now. */
  movesLeft?: number;
}

export type VerifyResult<Fields extends FieldDefinitions = FieldDefinitions> =
  ValidResult<Fields> | RefusedResult<Fields>;

/** What a step or a rule found. */
export interface Finding {
  id: MessageId;
  /** A more exact message for the same reason. */
  messageId?: MessageId;
  values?: MessageValues;
  daysLeft?: number;
  unchecked?: ValidResult['unchecked'];
}

export function resultOf<Fields extends FieldDefinitions>(
  { id, messageId = id, values, daysLeft, unchecked }: Finding,
  license?: License<Fields>,
): VerifyResult<Fields> {
  const reason = id in STATUS_OF ? (id as Reason) : REASON_OF[id as keyof typeof REASON_OF];
  const status = STATUS_OF[reason];
  return {
    valid: status === 'valid',
    status,
    reason,
    message: fillMessage(RESULT_MESSAGES[messageId], values),
    messageId,
    ...(values && { messageValues: values }),
    ...(daysLeft !== undefined && { daysLeft }),
    ...(unchecked?.length ? { unchecked } : {}),
    ...(license && { license }),
  } as VerifyResult<Fields>;
}
