import { factsOf } from '../facts.js';
import type { Item, Paid, Plan, Proration, SaleFact } from '../facts.js';

type Statement = Paid | Proration | Plan;

// Within one second, the subscription's own word comes last.
const RANK = { paid: 0, proration: 1, plan: 2 };

export interface Holding {
  since: number;
  items: Item[];
}

/** What a subscription has held, from first to last, whichever way its events arrived. */
export function holdings(facts: readonly SaleFact[]): Holding[] {
  const plans = factsOf(facts, 'plan');
  const statements = [...factsOf(facts, 'paid'), ...factsOf(facts, 'proration'), ...plans];
  const superseded = new Set<Statement>(plans.filter((plan) => plans.some((other) => follows(other, plan))));
  const untilOf = (statement: Statement): number => (statement.kind === 'paid' ? (statement.until ?? 0) : 0);
  statements.sort(
    (left, right) =>
      left.at - right.at ||
      RANK[left.kind] - RANK[right.kind] ||
      untilOf(left) - untilOf(right) ||
      Number(superseded.has(right)) - Number(superseded.has(left)) ||
      // Nothing tells which came later, so the customer gets the larger.
      sizeOf(left.items) - sizeOf(right.items) ||
      (JSON.stringify(left) < JSON.stringify(right) ? -1 : 1),
  );
  const history: Holding[] = [];
  for (const statement of statements) {
    const held = history.at(-1)?.items;
    if (statement.items.length === 0 || (statement.kind === 'proration' && !held)) continue;
    const amends = statement.kind === 'proration' || (statement.kind === 'paid' && statement.partial);
    history.push({ since: statement.at, items: amends ? amended(held ?? [], statement.items) : statement.items });
  }
  return history;
}

function amended(held: readonly Item[], changes: readonly Item[]): Item[] {
  const byPrice = new Map([...held, ...changes].map((item) => [item.price, item]));
  return [...byPrice.values()].filter(({ quantity }) => quantity > 0);
}

function follows(later: Plan, earlier: Plan): boolean {
  const same = (left: Item[] = [], right: Item[] = []): boolean => JSON.stringify(left) === JSON.stringify(right);
  return later.at === earlier.at && same(later.before, earlier.items) && !same(later.items, earlier.items);
}

function sizeOf(items: readonly Item[]): number {
  return items.reduce((sum, { quantity }) => sum + quantity, 0);
}
