// What a refresh asks about, and what its answer may change. Each function is one turn on the stored state.
import { instantOf } from '@keyseal/core';
import { restartedAt } from '../activation/clock.js';
import { asHeld } from '../activation/license-files.js';
import type { Held } from '../activation/license-files.js';
import type { MachineState, Snapshot } from '../activation/machine-state.js';
import { bestVerdict, isInForce, supersedes } from '../activation/merit.js';
import { refuseWithdrawn } from '../activation/withdrawals.js';
import type { Withdrawal } from '../activation/withdrawals.js';
import type { FieldDefinitions } from '../fields/types.js';
import type { License } from '../license/types.js';
import { authenticate } from '../verify/judge.js';
import { isRolledBack } from '../verify/time-rules.js';
import { inTurns } from '../xml/steps.js';
import { readStatement, SIGNED_TIME } from './statements.js';
import type { RefreshOutcome } from './types.js';

export interface Question {
  license: Pick<License, 'id' | 'request'>;
  isClockInDoubt: boolean;
}

/**
 * The next license to ask about. A computer may hold those of several orders, and a license does not name its order.
 * `unknown` are those that the server has no record of, as after a restore: their predecessors ask in their place.
 */
export async function nextQuestion<Fields extends FieldDefinitions>(
  state: MachineState<Fields>,
  asked: readonly string[],
  unknown: readonly string[],
): Promise<Question | undefined> {
  const { licenses, assessment } = await state.snapshot();
  const sameSeat = assessment.withdrawals.filter(({ ids }) =>
    ids.some((id) => asked.includes(id) && !unknown.includes(id)),
  );
  const covered = new Set([...asked, ...sameSeat.flatMap(({ ids }) => ids)]);
  // A successor for a bare UID cannot ask for itself, so its predecessor goes on asking.
  const hasSpokesman = ({ id, request }: License<Fields>): boolean =>
    assessment.withdrawals.some(({ ids, successor }) => {
      const next = ids.includes(id) ? licenses.find((other) => other.id === successor) : undefined;
      if (next && unknown.includes(next.id)) return false;
      return next?.request?.deviceKey.signing === request?.deviceKey.signing;
    });
  for (const license of licenses) {
    if (!license.request || covered.has(license.id) || hasSpokesman(license)) continue;
    if (!(await assessment.isOfThisMachine(license))) continue;
    // A refund can be taken back, but a released seat comes back only by a new activation.
    if (license !== licenses[0] && refuseWithdrawn(assessment.withdrawals, license.id)?.id === 'seat-released')
      continue;
    return { license, isClockInDoubt: isRolledBack(assessment.now, assessment.clock.latestSeen) };
  }
  return undefined;
}

/** Stores what a trusted key signed in an answer. One that holds only other things counts as no answer. */
export async function takeNews<Fields extends FieldDefinitions>(
  state: MachineState<Fields>,
  answer: Record<string, unknown>,
  call: { licenseId: string; nonce?: string },
): Promise<{ outcome: RefreshOutcome; newestId?: string }> {
  const { product, trust } = state;
  const textOf = (name: string): string => (typeof answer[name] === 'string' ? answer[name] : '');
  const [license] = (await inTurns(authenticate(textOf('license'), product, trust))).found.map(asHeld);
  const withdrawal = state.withdrawals.verify(textOf('withdrawal'));
  const signedTime = readStatement(SIGNED_TIME, textOf('time'), product.appName, trust);
  if (!license && !withdrawal && !signedTime) {
    return { outcome: ['license', 'withdrawal', 'time'].some((name) => answer[name]) ? 'unreachable' : 'unchanged' };
  }
  // The license goes first, so that a crash between two steps leaves the customer with more, not less.
  const changes = [
    license && (await takeLicense(state, license, call.licenseId, withdrawal)),
    withdrawal && (await takeWithdrawal(state, withdrawal)),
    signedTime && signedTime.Nonce === call.nonce && (await takeTime(state, new Date(signedTime.Time))),
  ];
  return { outcome: changes.includes(true) ? 'changed' : 'unchanged', newestId: license?.license.id };
}

/** It is kept even if the clock says that it has expired or not begun, since the clock may be wrong. */
async function takeLicense<Fields extends FieldDefinitions>(
  state: MachineState<Fields>,
  arrived: Held<Fields>,
  askedId: string,
  withdrawal: Withdrawal | undefined,
): Promise<boolean> {
  const { license } = arrived;
  const snapshot = await state.snapshot();
  const { licenses, assessment } = snapshot;
  const asked = licenses.find(({ id }) => id === askedId);
  // The customer may have deactivated while the answer was on its way.
  if (!asked || (await assessment.isGivenUp(asked)) || licenses.some(({ id }) => id === license.id)) return false;
  const replaced = withdrawal?.successor === license.id ? withdrawal.ids : [];
  const isLater = replaced.includes(askedId) || instantOf(license.createdAt) > instantOf(asked.createdAt);
  if (!isLater || refuseWithdrawn(assessment.withdrawals, license.id)) return false;
  if (!(await assessment.isOfThisMachine(license))) return false;

  const chosen = await otherChoice(snapshot, license, [askedId, ...replaced]);
  const rank = Math.max(arrived.rank, ...snapshot.holdings.held.map((held) => held.rank + 1));
  if (chosen) await state.licenseFiles.add({ ...chosen, rank: rank + 1 });
  await state.licenseFiles.add({ ...arrived, rank });
  return true;
}

/** A paid license in use that belongs to another purchase keeps its place when this one is renewed. */
async function otherChoice<Fields extends FieldDefinitions>(
  { holdings, licenses, assessment }: Snapshot<Fields>,
  arrived: License<Fields>,
  ofSeat: readonly string[],
): Promise<Held<Fields> | undefined> {
  const best = bestVerdict(await assessment.judgeInOrder(await assessment.withoutReplaced(licenses)));
  const inUse = best && isInForce(best) ? best.license : undefined;
  if (!inUse || inUse.terms.trial || ofSeat.includes(inUse.id) || supersedes(arrived, inUse)) return undefined;
  return holdings.held.find(({ license }) => license === inUse);
}

async function takeWithdrawal<Fields extends FieldDefinitions>(
  state: MachineState<Fields>,
  withdrawal: Withdrawal,
): Promise<boolean> {
  const { licenses, assessment } = await state.snapshot();
  const held = licenses.map(({ id }) => id);
  const isIdle = ({ successor }: Withdrawal): boolean => successor !== undefined && !held.includes(successor);
  const alike = assessment.withdrawals.filter(({ successor }) => successor === withdrawal.successor);
  const isNews = (id: string): boolean => held.includes(id) && !alike.some(({ ids }) => ids.includes(id));
  if (isIdle(withdrawal) || !withdrawal.ids.some(isNews)) return false;
  await state.withdrawals.add(withdrawal);
  await state.withdrawals.remove(assessment.withdrawals.filter(isIdle));
  return true;
}

/** The vendor's time takes the place of a latest time that lies in the future. A clock that is behind stays refused. */
async function takeTime<Fields extends FieldDefinitions>(state: MachineState<Fields>, time: Date): Promise<boolean> {
  const history = state.historyFile.read();
  if (!(time.getTime() < history.clock.latestSeen)) return false;
  return state.historyFile.update({ ...history, clock: restartedAt(history.clock, time) });
}
