import { titleKey, titleKeys } from '../titles.js';

const WORDS = {
  paid: `paid, completed, complete, succeeded, successful, success, captured, settled, fulfilled, shipped, delivered,
    bezahlt, abgeschlossen, fertiggestellt, payé, terminée, pagado, completado, completato, afgerond, 已完成, 已付款`,
  /** Paid and awaiting delivery in WooCommerce, but not yet paid in Stripe. */
  processing: 'processing, in Bearbeitung, en cours, procesando, in lavorazione, in behandeling, 正在处理',
  'part-refunded': 'partially refunded, partial refund, partly refunded, teilweise erstattet',
  refunded: `refunded, refund, fully refunded, refund pending, reversed, erstattet, rückerstattet, zurückerstattet,
    remboursé, remboursée, reembolsado, rimborsato, terugbetaald, 已退款`,
  cancelled: `voided, void, canceled, cancelled, trash, storniert, abgebrochen, annulé, annulée, cancelado, annullato,
    geannuleerd, 已取消`,
  disputed: 'disputed, dispute, chargeback, charged back, dispute lost, fraudulent',
  unpaid: `unpaid, not paid, pending, pending payment, payment pending, awaiting payment, partially paid, on hold,
    authorized, authorised, uncaptured, failed, payment failed, declined, blocked, incomplete, incomplete expired, due,
    past due, overdue, billed, draft, checkout draft, auto draft, uncollectible, requires payment method,
    requires confirmation, requires action, requires capture, unbezahlt, Zahlung ausstehend, in Wartestellung,
    fehlgeschlagen, en attente, attente paiement, échouée, pendiente de pago, en espera, fallido, in attesa di pagamento,
    in sospeso, fallito, 待付款, 失败`,
  /** Unpaid in a shop; in a vendor's own sheet these may be about the license. */
  open: 'open, ready, expired, offen',
};
export type Status = keyof typeof WORDS;

/** Such as "Refunded 3 May" or "cancelled by phone", but also "refund denied". */
export function castsDoubt(text: string): boolean {
  const ended = (word: string): boolean => /^(refunded|cancelled|disputed)$/.test(statusNamed(word) ?? '');
  return (
    /\b(unpaid|not (yet )?paid|unbezahlt|nicht bezahlt)\b/i.test(text) || (text.match(/\p{L}+/gu) ?? []).some(ended)
  );
}

export function statusNamed(text: string): Status | undefined {
  const key = titleKey(text.replace(/^wc-/i, ''));
  return (Object.keys(WORDS) as Status[]).find((status) => titleKeys(WORDS[status]).includes(key));
}
