// Stands in for Stripe: it sends the events that Stripe would, really signed. The server cannot tell the difference.
import { createHmac, randomBytes } from 'node:crypto';

const MONTH_SECONDS = 30 * 24 * 3600;

export const GOODS = {
  purchase: { offer: 'plink_demo_standard', edition: 'Standard', title: 'Standard, bought once' },
  subscription: { offer: 'price_demo_professional', edition: 'Professional', title: 'Professional, monthly' },
};

const newId = (prefix) => `${prefix}_demo${randomBytes(5).toString('hex')}`;
const now = () => Math.floor(Date.now() / 1000);

export function pretendProvider(serverUrl, secret) {
  async function send(type, object) {
    const body = JSON.stringify({ id: newId('evt'), type, created: now(), livemode: true, data: { object } });
    const time = now();
    const signature = createHmac('sha256', secret).update(`${time}.${body}`).digest('hex');
    const headers = { 'content-type': 'application/json', 'stripe-signature': `t=${time},v1=${signature}` };
    const response = await fetch(`${serverUrl}/v1/webhooks/stripe`, { method: 'POST', headers, body });
    if (!response.ok) throw new Error(`The server refused the payment: ${await response.text()}`);
  }

  function pay(sale) {
    const payment_intent = newId('pi');
    const { offer } = GOODS[sale.kind];
    sale.payments.push(payment_intent);
    if (sale.kind === 'purchase') {
      const paid = { id: sale.id, mode: 'payment', payment_status: 'paid', payment_intent, payment_link: offer };
      return send('checkout.session.completed', { ...paid, customer_details: { email: sale.email } });
    }
    const start = sale.paidUntil ?? now();
    sale.paidUntil = start + MONTH_SECONDS;
    const lines = { data: [{ price: { id: offer }, quantity: 1, period: { start, end: sale.paidUntil } }] };
    const invoice = { id: newId('in'), subscription: sale.id, payment_intent, customer_email: sale.email, lines };
    return send('invoice.paid', invoice);
  }

  return {
    async sell(kind, email) {
      const sale = { id: newId(kind === 'purchase' ? 'cs' : 'sub'), kind, email, payments: [] };
      await pay(sale);
      return sale;
    },
    renew: pay,
    async refund(sale) {
      for (const payment_intent of sale.payments.splice(0)) {
        await send('charge.refunded', { id: newId('ch'), payment_intent, refunded: true });
      }
    },
  };
}
