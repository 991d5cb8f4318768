import { setImmediate as nextTurn } from 'node:timers/promises';

/** Work that yields between steps of a few milliseconds. An ordinary license takes a single step. */
export type Steps<Result> = Generator<void, Result, void>;

/** How many characters one step reads or writes. */
export const STEP_LENGTH = 16 * 1024;

export function atOnce<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

/** Lets the event loop run between the steps. */
export async function inTurns<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  for (; !step.done; step = steps.next()) await nextTurn();
  return step.value;
}

/** For work that has no steps of its own. */
export function* oneStep<Result>(work: () => Result): Steps<Result> {
  yield* [];
  return work();
}
