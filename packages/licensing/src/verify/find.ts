import { isKeysealError } from '@keyseal/core';
import { ALLOWANCES, Budget } from '../intake/budget.js';
import { findDocuments } from '../intake/documents.js';
import type { Damage } from '../intake/documents.js';
import { identifyOther, LICENSE_ROOT } from '../intake/identify.js';
import { limitedText } from '../intake/limit.js';
import { atOnce, oneStep } from '../xml/steps.js';
import type { Steps } from '../xml/steps.js';
import type { MessageId } from './messages.js';
import type { Finding } from './result.js';

export interface Search<Read> {
  found: Read[];
  /** Why there is none, when `found` is empty. */
  refusal: Finding;
}

// From the least to the most telling: of several readings of one text, the one that got furthest explains it.
const FAILURES: readonly MessageId[] = [
  'malformed',
  'too-large',
  'untrusted',
  'altered',
  'wrong-product',
  'newer-format',
];

/** Runs `read` on each license that a pasted text may hold. Never throws. */
export function findLicenses<Read>(input: string | Uint8Array, read: (xml: string) => Read): Search<Read> {
  return atOnce(findLicensesSteps(input, (xml) => oneStep(() => read(xml))));
}

export function* findLicensesSteps<Read>(
  input: string | Uint8Array,
  read: (xml: string) => Steps<Read>,
): Steps<Search<Read>> {
  const found: Read[] = [];
  let furthest = -1;
  const noteFailure = (error: unknown): void => {
    furthest = Math.max(furthest, 0, isKeysealError(error) ? FAILURES.indexOf(error.code as MessageId) : 0);
  };
  try {
    const text = limitedText(input);
    const search = findDocuments(text, LICENSE_ROOT, new Budget(ALLOWANCES.inTurns));
    const accepted: string[] = [];
    for (const xml of search.withPauses()) {
      if (xml === undefined) {
        yield;
        continue;
      }
      try {
        found.push(yield* read(xml));
        accepted.push(xml);
        if (!search.hasRoomBeside(accepted)) break;
      } catch (error) {
        noteFailure(error);
        if (isKeysealError(error, 'too-large')) break;
      }
    }
    if (found.length === 0 && furthest < 0) {
      const id = explainAbsence(text, search.damage);
      return { found, refusal: { id: search.isThorough || id.startsWith('is-') ? id : 'too-large' } };
    }
  } catch (error) {
    noteFailure(error);
  }
  return { found, refusal: { id: FAILURES[furthest] ?? 'malformed' } };
}

function explainAbsence(text: string, damage: Damage): MessageId {
  if (damage !== 'absent') return damage === 'damaged' ? 'malformed' : damage;
  const kind = identifyOther(text, new Budget(ALLOWANCES.aside));
  return kind === 'unknown' ? 'not-a-license' : kind === 'empty' ? 'empty' : `is-${kind}`;
}
