import { factsOf } from '../facts.js';
import type { Dispute, Extension, Paid, Refund, SaleFact } from '../facts.js';

const DISPUTE_RANK = { open: 0, lost: 1, won: 2 };

/** When the whole of a payment went back to the buyer, by refunds or by a dispute that is not won. */
export function takenBackAt(paid: Paid | Extension, facts: readonly SaleFact[]): number | undefined {
  const own = facts.filter(({ payments }) => payments?.includes(paid.payment));
  const refunds = factsOf(own, 'refund');
  const causes = [...(refundedInFull(paid, refunds) ? refunds : []), ...standingDisputes(own)];
  return causes.length > 0 ? Math.max(...causes.map(({ at }) => at)) : undefined;
}

/** The prices whose lines were refunded in full, of a purchase with several. */
export function refundedPrices({ payment, lines = {} }: Paid, facts: readonly SaleFact[]): Set<string> {
  const refunds = factsOf(facts, 'refund').filter(({ payments }) => payments?.includes(payment));
  return new Set(refunds.flatMap((refund) => refund.lines ?? []).flatMap((line) => lines[line] ?? []));
}

function refundedInFull(paid: Paid | Extension, refunds: readonly Refund[]): boolean {
  if (refunds.some(({ whole }) => whole)) return true;
  const amounts = new Map(refunds.map(({ id, amount = 0 }) => [id, amount]));
  if (paid.total && [...amounts.values()].reduce((sum, amount) => sum + amount, 0) >= paid.total) return true;
  const lineCount = paid.kind === 'paid' ? Math.max(Object.keys(paid.lines ?? {}).length, paid.items.length) : 0;
  return lineCount > 0 && new Set(refunds.flatMap(({ lines = [] }) => lines)).size >= lineCount;
}

function standingDisputes(facts: readonly SaleFact[]): Dispute[] {
  const closed = ({ status }: Dispute): number => Number(status !== 'open');
  const inOrder = factsOf(facts, 'dispute').sort(
    (left, right) =>
      closed(left) - closed(right) || left.at - right.at || DISPUTE_RANK[left.status] - DISPUTE_RANK[right.status],
  );
  const disputes = [...new Map(inOrder.map((dispute) => [dispute.id, dispute])).values()];
  const standing = disputes.filter(({ status }) => status !== 'won');
  const reversals = new Set(factsOf(facts, 'reversal').map(({ id }) => id));
  return disputes.length > reversals.size ? standing : [];
}
