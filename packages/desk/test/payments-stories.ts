// Sales from first event to last, each with the orders that it must end in. `id` makes a telling's ids its own.
import { paddleEvents as paddle } from '../../../test/support/payments/paddle.js';
import { BUYER } from '../../../test/support/payments/some.js';
import { SHAPES, stripeEvents } from '../../../test/support/payments/stripe.js';

const [JAN, FEB, MAR, APR] = ['2031-01-10', '2031-02-10', '2031-03-10', '2031-04-10'];
const [MID_JAN, MID_FEB, NEXT_YEAR] = ['2031-01-20', '2031-02-20', '2032-01-20'];
const ADA = { customer: BUYER.name, email: BUYER.email };

function stripeStories(stripe) {
  const bought = (id, more) => stripe.session({ id, at: JAN, link: 'plink_pro', ...more });
  const bill = (id, at, until, items = { basic: 1 }, more = {}) =>
    stripe.invoice({
      id: `in_${at}_${id}`,
      at,
      subscription: id,
      lines: Object.entries(items).map(([price, quantity]) => ({ price, quantity, from: at, until })),
      reason: at === JAN ? 'subscription_create' : undefined,
      ...more,
    });
  const prorations = (from, until, old, next) => [
    { ...old, from, until, kind: 'credit' },
    { ...next, from, until, kind: 'proration' },
  ];
  const disputed = (id, ...statuses) => [bought(id), ...statuses.map((status) => stripe.dispute(id, FEB, status))];
  return {
    'a purchase through a payment link': [
      (id) => [bought(id)],
      { ...ADA, state: 'active', edition: 'Pro', seats: 2, expires: null },
    ],
    'a free purchase': [(id) => [bought(id, { status: 'no_payment_required' })], { state: 'active' }],
    'a checkout that is never paid': [(id) => [bought(id, { status: 'unpaid' })]],
    'a delayed payment': [
      (id) => [bought(id, { status: 'unpaid' }), bought(id, { late: true, at: MID_JAN })],
      { state: 'active', seats: 2 },
    ],
    'a price named in metadata': [
      (id) => [bought(id, { link: undefined, metadata: { keyseal_price: 'pass', keyseal_quantity: '3' } })],
      { seats: 3, length: { days: 30 }, expires: null },
    ],
    'a purchase whose invoice tells the quantity': [
      (id) => [
        bought(id, { invoice: `in_${JAN}_${id}` }),
        bill(id, JAN, JAN, { other: 4 }, { subscription: undefined }),
      ],
      { seats: 8, expires: null },
    ],
    'a refund': [(id) => [bought(id), stripe.refund(id, FEB, false), stripe.refund(id, FEB)], { state: 'refunded' }],
    'a partial refund': [(id) => [bought(id), stripe.refund(id, FEB, false)], { state: 'active' }],
    'an open dispute': [(id) => disputed(id, 'needs_response'), { state: 'refunded' }],
    'a dispute won in the same second': [
      (id) => disputed(id, 'needs_response', 'under_review', 'won'),
      { state: 'active' },
    ],
    'a lost dispute': [(id) => disputed(id, 'needs_response', 'lost'), { state: 'refunded' }],
    'an inquiry': [(id) => disputed(id, 'warning_needs_response', 'warning_under_review'), { state: 'active' }],
    'a won dispute of a refunded payment': [
      (id) => [...disputed(id, 'needs_response', 'won'), stripe.refund(id, MID_JAN)],
      { state: 'refunded' },
    ],
    "a subscription's session, invoice and renewal": [
      (id) => [bought(id, { subscription: id }), bill(id, JAN, FEB, { basic: 3 }), bill(id, FEB, MAR, { basic: 3 })],
      { ...ADA, state: 'active', edition: 'Basic', seats: 3, expires: MAR, terms: { graceDays: 7 } },
    ],
    'a subscription whose link has the offer': [
      (id) => [bought(id, { subscription: id }), bill(id, JAN, FEB, { other: 3 }), bill(id, FEB, MAR, { other: 3 })],
      { edition: 'Pro', seats: 6, expires: MAR },
    ],
    'a period that is begun and not paid': [
      (id) => [bill(id, JAN, FEB), stripe.plan({ id, at: FEB, items: { basic: 1 }, until: MAR })],
      { state: 'active', expires: FEB },
    ],
    'a subscription that is never paid': [(id) => [stripe.plan({ id, at: JAN, items: { basic: 1 }, until: FEB })]],
    'a change of plan and seats': [
      (id) => [bill(id, JAN, FEB), stripe.plan({ id, at: MID_JAN, items: { pro: 4 } })],
      { edition: 'Pro', seats: 4, expires: FEB },
    ],
    'two changes in one second': [
      (id) => [
        bill(id, JAN, FEB),
        stripe.plan({ id, at: MID_JAN, items: { basic: 9 }, before: { basic: 1 } }),
        stripe.plan({ id, at: MID_JAN, items: { basic: 2 }, before: { basic: 9 } }),
      ],
      { seats: 2 },
    ],
    'prorations before the renewal line': [
      (id) => {
        const changed = prorations(MID_JAN, FEB, { price: 'basic' }, { price: 'pro', quantity: 7 });
        const lines = [...changed, { price: 'pro', quantity: 2, from: FEB, until: MAR }];
        return [bill(id, JAN, FEB), bill(id, FEB, MAR, {}, { lines })];
      },
      { edition: 'Pro', seats: 2, expires: MAR },
    ],
    'an invoice of prorations alone': [
      (id) => {
        const lines = prorations(MID_JAN, FEB, { price: 'basic' }, { price: 'pro', quantity: 4 });
        return [bill(id, JAN, FEB), bill(id, MID_JAN, FEB, {}, { lines, reason: 'subscription_update' })];
      },
      { edition: 'Pro', seats: 4, expires: FEB },
    ],
    'a first period that is prorated, with a set-up fee': [
      (id) => {
        const line = { price: 'basic', from: JAN, until: MID_JAN, kind: 'proration' };
        return [bill(id, JAN, FEB, {}, { lines: [{ price: 'setup', from: JAN, until: JAN, kind: 'fee' }, line] })];
      },
      { seats: 1, expires: MID_JAN },
    ],
    'an invoice cut off before its period': [
      (id) => {
        const lines = prorations(MID_JAN, FEB, { price: 'basic' }, { price: 'basic', quantity: 2 });
        const renewed = stripe.plan({ id, at: FEB, items: { basic: 2 }, until: MAR });
        return [bill(id, JAN, FEB), bill(id, FEB, MAR, {}, { lines, more: true }), renewed];
      },
      { seats: 2, expires: MAR },
    ],
    'an old invoice paid after a change': [
      (id) => [
        bill(id, JAN, FEB),
        stripe.plan({ id, at: MID_FEB, items: { basic: 5 } }),
        bill(id, FEB, MAR, { basic: 1 }, { paidAt: '2031-02-25' }),
      ],
      { seats: 5, expires: MAR },
    ],
    'a refunded period': [
      (id) => [bill(id, JAN, FEB), bill(id, FEB, MAR), stripe.refund(`in_${FEB}_${id}`, MID_FEB)],
      { state: 'refunded', expires: FEB },
    ],
    'a refunded period, and the next one paid': [
      (id) => [bill(id, JAN, FEB), bill(id, FEB, MAR), stripe.refund(`in_${FEB}_${id}`, MID_FEB), bill(id, MAR, APR)],
      { state: 'active', expires: APR },
    ],
    'a refund of an earlier period': [
      (id) => [bill(id, JAN, FEB), bill(id, FEB, MAR), stripe.refund(`in_${JAN}_${id}`, MID_FEB)],
      { state: 'active', expires: MAR },
    ],
    'an ending': [
      (id) => [bill(id, JAN, FEB), bill(id, FEB, MAR), stripe.ended(id, MID_FEB)],
      { state: 'ended', expires: MAR },
    ],
    'a new address': [
      (id) => [bill(id, JAN, FEB), bill(id, FEB, MAR, undefined, { buyer: { name: null, email: 'new@example.com' } })],
      { customer: BUYER.name, email: 'new@example.com' },
    ],
    'a product taken out of a subscription': [
      (id) => [bill(id, JAN, FEB, { pro: 1, viewer: 2 }), bill(id, FEB, MAR, { pro: 1 })],
      { state: 'active', expires: MAR },
      { product: 'Viewer', state: 'ended', seats: 2, expires: FEB },
    ],
  };
}

function paddleStories() {
  const known = (id) => paddle.customer(JAN, BUYER, `ctm_${id}`);
  const bought = (id, items = { pro: 1 }) => [
    known(id),
    paddle.transaction({ id, at: JAN, items, customer: `ctm_${id}` }),
  ];
  const bill = (id, at, until, items = { basic: 2 }, origin = at === JAN ? 'web' : 'subscription_recurring') =>
    paddle.transaction({ id: `txn_${at}_${id}`, at, until, items, origin, subscription: id, customer: `ctm_${id}` });
  const subscribed = (id) => [known(id), bill(id, JAN, FEB)];
  const adjust = (transaction, more) => paddle.adjustment({ transaction, at: MID_FEB, ...more });
  return {
    'a purchase': [(id) => bought(id, { pack: 2 }), { ...ADA, state: 'active', edition: 'Pro', seats: 10 }],
    'several items': [
      (id) => bought(id, { pro: 1, viewer: 3, basic: 2, pack: 1 }),
      { edition: 'Pro', seats: 6 },
      { suffix: '-2', edition: 'Basic', seats: 2 },
      { product: 'Viewer', seats: 3 },
    ],
    'one item refunded': [
      (id) => [bought(id, { pro: 1, viewer: 3 }), adjust(id, { type: 'partial', prices: ['viewer'] })],
      { state: 'active' },
      { product: 'Viewer', state: 'refunded' },
    ],
    'an approved refund': [
      (id) => [bought(id), adjust(id, { status: 'pending_approval' }), adjust(id)],
      { state: 'refunded' },
    ],
    'a rejected refund': [
      (id) => [bought(id), adjust(id, { status: 'pending_approval' }), adjust(id, { status: 'rejected' })],
      { state: 'active' },
    ],
    'a refund without a type': [
      (id) => [bought(id), adjust(id, { type: null, prices: ['pro'] })],
      { state: 'refunded' },
    ],
    'a partial refund, told twice': [
      (id) => [bought(id), adjust(id, { type: 'partial', amount: 450 }), adjust(id, { type: 'partial', amount: 450 })],
      { state: 'active' },
    ],
    'partial refunds that add up': [
      (id) => [bought(id), ...['a', 'b'].map((one) => adjust(id, { id: one, type: 'partial', amount: 450 }))],
      { state: 'refunded' },
    ],
    'a chargeback': [(id) => [bought(id), adjust(id, { action: 'chargeback' })], { state: 'refunded' }],
    'a reversed chargeback': [
      (id) => [bought(id), adjust(id, { action: 'chargeback' }), adjust(id, { action: 'chargeback_reverse' })],
      { state: 'active' },
    ],
    'a warning and a credit': [
      (id) => [bought(id), adjust(id, { action: 'chargeback_warning' }), adjust(id, { action: 'credit' })],
      { state: 'active' },
    ],
    'a renewal': [(id) => [subscribed(id), bill(id, FEB, MAR)], { ...ADA, seats: 2, expires: MAR }],
    'changes microseconds apart': [
      (id) => [
        subscribed(id),
        paddle.plan(id, `${MID_JAN}T10:00:00.000100Z`, { pro: 9 }),
        paddle.plan(id, `${MID_JAN}T10:00:00.000200Z`, { pro: 3 }),
        bill(id, MID_JAN, FEB, { pro: 7 }, 'subscription_update'),
      ],
      { edition: 'Pro', seats: 3, expires: FEB },
    ],
    'a change from monthly to yearly': [
      (id) => [subscribed(id), bill(id, MID_JAN, NEXT_YEAR, { basic: 2 }, 'subscription_update')],
      { seats: 2, expires: NEXT_YEAR },
    ],
    'charges that are no sale': [
      (id) => [
        subscribed(id),
        bill(id, MID_JAN, MAR, { pro: 9 }, 'subscription_payment_method_change'),
        bill(id, MID_FEB, MAR, { pro: 9 }, 'subscription_charge'),
      ],
      { edition: 'Basic', seats: 2, expires: FEB },
    ],
    'a refunded period, and the next one paid': [
      (id) => [subscribed(id), bill(id, FEB, MAR), adjust(`txn_${FEB}_${id}`), bill(id, MAR, APR)],
      { state: 'active', expires: APR },
    ],
    'an ending': [
      (id) => [subscribed(id), paddle.ended(id, MID_JAN), paddle.plan(id, MID_JAN, { basic: 2 })],
      { state: 'ended', expires: FEB },
    ],
  };
}

const named = (prefix, stories) =>
  Object.entries(stories).map(([title, [tell, ...orders]]) => ({
    title: `${prefix}: ${title}`,
    tell: (id) => tell(id).flat(),
    orders,
  }));

export const STORIES = [
  ...SHAPES.flatMap((shape) => named(`Stripe, ${shape} shape`, stripeStories(stripeEvents(shape)))),
  ...named('Paddle', paddleStories()),
];
