import { isKeysealError, quote } from '@keyseal/core';
import { readNumber } from '../../sheets/numbers.js';
import { booleanIn } from '../../sheets/values.js';
import type { ShopName, SkipReason } from '../types.js';
import { castsDoubt, statusNamed } from './statuses.js';

/** The columns that tell whether a row was paid, by their titles. */
export const SIGNALS = {
  'Payment status': 'Financial Status, Payment Status, Transaction Status, Zahlungsstatus, Paid, bezahlt',
  orderStatus: 'Order Status, post_status, Bestellstatus, Status',
  Refunded: 'Refunded, Is Refunded, erstattet',
  fullyRefunded: 'Fully Refunded?',
  refundedAmount: 'Amount Refunded, Refunded Amount, Order Refund Amount, Refund Amount, refunded_total',
  quantityLeft: 'Quantity (- Refund)',
  cancelled: 'Cancelled at, Canceled at, Access Revoked?',
  disputed: 'Disputed?, Chargeback',
  disputeWon: 'Dispute Won?',
  disputeStatus: 'Dispute Status',
  captured: 'Captured',
  notCharged: 'Free trial purchase?, Pre-order authorization?',
};
export type Signal = keyof typeof SIGNALS;

export interface Said {
  title: string;
  text: string;
}

export interface PaymentFacts {
  shop?: ShopName;
  /** The row's cells in the columns of a signal, the empty ones too. */
  said: (signal: Signal) => Said[];
  /** What the order cost, as written. */
  amount: string;
  /** The sum of the refunds that the export lists one by one. */
  refunds?: number;
}

export interface Verdict {
  skip?: { reason: SkipReason; detail: string };
  /** Something to know about a row that is issued. */
  notice?: { code: string; message: string };
}

const PART_REFUNDED = { code: 'part-refunded', message: 'It was partly refunded, and still gets its license.' };
const FREE = { code: 'free', message: 'It cost nothing, as a trial does, and still gets its license.' };
const LOST_OR_OPEN = /^(lost|needs.response|under.review|charge.refunded)$/i;

export function judgePayment(facts: PaymentFacts): Verdict {
  const byStatus = judgeStatus(facts);
  if (byStatus.skip) return byStatus;
  const find = (signal: Signal, holds: (text: string) => boolean): Said | undefined =>
    facts.said(signal).find(({ text }) => text !== '' && holds(text));
  const isYes = (text: string): boolean => booleanIn(text) ?? amountIn(text) !== 0;
  const isNo = (text: string): boolean => !isYes(text);
  const amount = amountIn(facts.amount);

  // Gumroad sets Refunded? for a partial refund too.
  const flagged = find('fullyRefunded', isNo) ? undefined : (find('fullyRefunded', isYes) ?? find('Refunded', isYes));
  const grounds: Array<[SkipReason, Said | undefined]> = [
    ['refunded', flagged ?? find('quantityLeft', isNo)],
    ['refunded', find('refundedAmount', (text) => amount > 0 && Math.abs(amountIn(text)) >= amount)],
    ['refunded', facts.shop && amount < 0 ? { title: 'amount', text: facts.amount } : undefined],
    ['cancelled', find('cancelled', isYes)],
    ['disputed', find('disputeWon', isYes) ? undefined : find('disputed', isYes)],
    ['disputed', find('disputeStatus', (text) => LOST_OR_OPEN.test(text))],
    ['unpaid', find('captured', isNo) ?? find('notCharged', isYes)],
  ];
  for (const [reason, said] of grounds) if (said) return skipFor(reason, said);
  const { refunds = 0 } = facts;
  if (amount > 0 && Math.round((refunds - amount) * 100) >= 0) {
    return { skip: { reason: 'refunded', detail: 'The refunds of this order add up to its amount.' } };
  }
  if (refunds > 0 || (find('Refunded', isYes) ?? find('refundedAmount', isYes))) return { notice: PART_REFUNDED };
  return facts.shop && amount === 0 ? { notice: FREE } : byStatus;
}

function judgeStatus({ shop, said }: PaymentFacts): Verdict {
  const payments = said('Payment status');
  const statuses = [...payments, ...said('orderStatus')];
  const ended = statuses.flatMap((cell) => {
    const status = statusNamed(cell.text);
    return status === 'refunded' || status === 'cancelled' || status === 'disputed' ? [skipFor(status, cell)] : [];
  });
  // Otherwise the most specific column decides: a paid order may well be "pending" delivery.
  const [cell] = statuses;
  if (ended[0] || !cell) return ended[0] ?? {};
  const isAboutPayment = shop !== undefined || payments.length > 0;
  const flag = payments.length > 0 ? booleanIn(cell.text) : undefined;
  const status = flag === undefined ? statusNamed(cell.text) : flag ? 'paid' : 'unpaid';
  if (status === 'part-refunded') return { notice: PART_REFUNDED };
  if (status === 'unpaid' || (status === 'open' && isAboutPayment) || (status === 'processing' && shop === 'Stripe')) {
    return skipFor('unpaid', cell);
  }
  if (status === 'paid' || status === 'processing') return {};
  // A column "Paid" may hold the amount or the date.
  if (payments.length > 0 && /^\P{L}*[1-9]/u.test(cell.text)) return {};
  if (isAboutPayment || castsDoubt(cell.text)) return skipFor('unknown-status', cell);
  const message = `${stated(cell)} That says nothing about payment, so the row gets its license.`;
  return cell.text ? { notice: { code: 'other-status', message } } : {};
}

export function skipFor(reason: SkipReason, said: Said): Verdict {
  return { skip: { reason, detail: stated(said) } };
}

function stated({ title, text }: Said): string {
  return `The column ${quote(title)} ${text ? `says ${quote(text)}` : 'is empty'}.`;
}

/** NaN for what is no amount. */
export function amountIn(text: string): number {
  if (text === '') return NaN;
  try {
    return Number(readNumber(text));
  } catch (error) {
    if (!isKeysealError(error)) throw error;
    // 1,000 or 1.000: hardly any currency has three decimals.
    return Number(text.replace(/[^\d-]/g, ''));
  }
}
