import { onTestFinished, vi } from 'vitest';
import { startSmtp } from '../../../../test/support/smtp.js';
import { issue, product, testDesk, uidOf } from '../support.js';

export const ADA = { customer: 'Ada', email: 'ada@example.com' };
export const ORDER = { product: product.appName, order: 'PO-1' };

export async function testSmtp(options) {
  const smtp = await startSmtp(options);
  onTestFinished(() => smtp.stop());
  return smtp;
}

/** A desk with its own SMTP server. `sell` issues for a computer, to Ada unless the terms differ, and gives the id. */
export async function office(options = {}, smtpOptions = {}) {
  const smtp = await testSmtp(smtpOptions);
  const desk = await testDesk({ ...smtp.deskOptions, ...options });
  await desk.products.save(product);
  const sell = async (computer, terms = {}, rest = {}) =>
    (await issue(desk, { uid: uidOf(computer), terms: { ...ADA, expires: '2090-01-31', ...terms }, ...rest })).entry.id;
  const outbox = async (query) => (await desk.mail.list(query)).entries;
  return { smtp, desk, mail: desk.mail, sell, outbox };
}

/** Returns a function that moves this process's date on. Timers keep running. */
export function movableClock() {
  vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  return (milliseconds) => vi.setSystemTime(Date.now() + milliseconds);
}
