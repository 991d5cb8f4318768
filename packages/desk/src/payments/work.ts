import { messageOf } from '@keyseal/core';
import type { Parts } from '../parts.js';
import type { Store } from '../storage/store.js';
import { storeEvent } from './inbox.js';
import { ask } from './lookup.js';
import { PROBLEMS } from './problems.js';
import { noteProblems, readSale, settleSale } from './settle.js';
import type { SaleName, Settling } from './settle.js';
import type { PaymentProblem, PaymentProblemCode, PaymentWork, PaymentWorkOptions } from './types.js';

const SALES_AT_ONCE = 20;

/** Works through the sales that are due. Any number of processes may do so at once. */
export async function workOnSales({ store, products }: Parts, options: PaymentWorkOptions): Promise<PaymentWork> {
  const { apis, signal } = options;
  const begun = new Date().toISOString();
  const done: PaymentWork = { worked: 0, waiting: [] };
  const count = (waiting: PaymentProblemCode[] = []): void => void done.waiting.push(...waiting);
  while (!signal?.aborted) {
    const due = await store.read(({ db }) => {
      const sales = db.selectFrom('payment_sales').select(['account', 'sale']).where('due_at', '<=', begun);
      return sales.orderBy('due_at').limit(SALES_AT_ONCE).execute();
    });
    if (due.length === 0) break;
    const settling = { products: await products.list() };
    const questions = [];
    for (const name of due) {
      const outcome = await settle(store, name, { ...settling, apis });
      if (outcome && 'question' in outcome) questions.push({ name, ...outcome });
      else count(outcome?.waiting);
    }
    // Side by side, so that a slow API holds up the next sales only once.
    const answers = await Promise.allSettled(questions.map(({ name, question }) => ask(name.account, question)));
    for (const [index, answer] of answers.entries()) {
      const problems: PaymentProblem[] = [];
      if (answer.status === 'fulfilled') await store.write(({ db }) => storeEvent(db, answer.value));
      else problems.push({ code: 'lookup-failed', message: messageOf(answer.reason) });
      const outcome = await settle(store, questions[index]!.name, { ...settling, problems });
      if (outcome && 'waiting' in outcome) count(outcome.waiting);
    }
    done.worked += due.length;
    // A clock that was set back would otherwise keep this round going.
    if (new Date().toISOString() < begun) break;
  }
  return done;
}

/** A sale that fails waits, and does not hold up the others. If the ledger itself is away, noting that fails too. */
async function settle(store: Store, name: SaleName, settling: Settling): ReturnType<typeof settleSale> {
  try {
    return await store.write((session) => settleSale(session, name, settling));
  } catch (error) {
    return store.write(async ({ db }) => {
      const row = await readSale(db, name);
      return row && { waiting: await noteProblems(db, row, [PROBLEMS.refused(messageOf(error))]) };
    });
  }
}
