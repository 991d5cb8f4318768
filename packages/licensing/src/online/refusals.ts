import { isDateTime, isRecord, withoutUndefined } from '@keyseal/core';
import type { FieldDefinitions } from '../fields/types.js';
import { isUid, parseUid } from '../machine/uid-text.js';
import type { MessageId } from '../verify/messages.js';
import { resultOf } from '../verify/result.js';
import type { VerifyResult } from '../verify/result.js';
import type { Reply } from './transport.js';
import { MAX_COMPUTER_NAME_LENGTH } from './wire.js';
import type { SeatedComputer } from './wire.js';

const MAX_COMPUTERS = 1000;
const MESSAGE_OF = new Map<string, MessageId>([
  ['unknown-key', 'unknown-key'],
  ['no-seats', 'no-seats'],
  ['order-ended', 'order-ended'],
  ['too-many-moves', 'too-many-moves'],
  ['wrong-product', 'key-for-other-product'],
  ['seat-revoked', 'revoked'],
]);

/** Why an activation gave no license, in the app's own words. Nobody signed the server's, so they are dropped. */
export function refusalOf<Fields extends FieldDefinitions>(reply: Reply): VerifyResult<Fields> {
  if (reply.kind !== 'refusal') return resultOf({ id: reply.kind === 'answer' ? 'server-fault' : reply.kind });
  const result = resultOf<Fields>({ id: MESSAGE_OF.get(reply.code) ?? 'server-fault' });
  if (result.valid || reply.code !== 'no-seats') return result;
  const { computers, movesLeft } = reply.body;
  return {
    ...result,
    computers: (Array.isArray(computers) ? computers.slice(0, MAX_COMPUTERS) : []).flatMap(computerOf),
    ...withoutUndefined({ movesLeft: countOf(movesLeft) }),
  };
}

/** One short line, without the characters that steer a terminal or turn text around. */
export function plainName(name: unknown): string | undefined {
  if (typeof name !== 'string') return undefined;
  const line = name.slice(0, MAX_COMPUTER_NAME_LENGTH).replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ');
  return line.trim() || undefined;
}

function computerOf(given: unknown): SeatedComputer[] {
  if (!isRecord(given) || typeof given.id !== 'string' || !/^[\w.:-]{1,128}$/.test(given.id)) return [];
  const time = (value: unknown): string | undefined =>
    typeof value === 'string' && isDateTime(value) ? value : undefined;
  const details = {
    name: plainName(given.name),
    uid: typeof given.uid === 'string' && isUid(given.uid) ? parseUid(given.uid) : undefined,
    activatedAt: time(given.activatedAt),
    lastSeenAt: time(given.lastSeenAt),
    movesLeft: countOf(given.movesLeft),
  };
  return [{ id: given.id, ...withoutUndefined(details) }];
}

function countOf(given: unknown): number | undefined {
  return Number.isSafeInteger(given) ? Math.max(0, Number(given)) : undefined;
}
