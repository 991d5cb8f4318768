// What `ledger-lists` times. Each case fails if it finds nothing where it should find something, or the reverse.
import { addDays, localDate } from '@keyseal/licensing';
import { RESELLER, salesOf, SITE_ORDER } from './ledger-sales.js';

const SORTS = ['recorded', 'issued', 'expires', 'customer', 'product', 'order', 'state'];
const ABSENT = 'nobody';

export async function listCases(desk, rows) {
  const today = localDate(new Date());
  const soon = { state: 'active', expiresBetween: [today, addDays(today, 30)] };
  const firsts = Array.from({ length: 999 }, (_, index) => salesOf(rows)(index));
  const old = firsts.find(({ sale, state }) => sale.email !== RESELLER.email && state === 'active').sale;
  const filters = {
    all: {},
    'a new product': { product: 'Nova' },
    active: { state: 'active' },
    'replaced, of a product': { state: 'replaced', product: 'Viewer' },
    revoked: { state: 'revoked' },
    expired: { expired: true },
    'expired, of a product': { expired: true, product: 'Viewer' },
    'not expired': { expired: false },
    'expiring in 7 days': { ...soon, expiresBetween: [today, addDays(today, 7)] },
    'expiring in 30 days': soon,
    'expiring in 90 days': { ...soon, expiresBetween: [today, addDays(today, 90)] },
    'expiring, of a product': { ...soon, product: 'Viewer' },
    'an order': { order: old.order },
    'a huge order': { order: SITE_ORDER },
    'a reseller': { customerKey: RESELLER.email },
  };
  const searches = {
    'an address': { search: old.email },
    'a surname': { search: 'muller' },
    'a first name': { search: 'olga' },
    'a mail provider': { search: 'gmail' },
    'a surname, of a product': { search: 'muller', product: 'Studio', state: 'active' },
    'a provider, expiring': { search: 'gmail', ...soon },
    'a provider, expired': { search: 'gmail', expired: true },
    [ABSENT]: { search: ABSENT },
  };

  const licenses = (named) =>
    Object.entries(named).flatMap(([name, filter]) =>
      SORTS.flatMap((sort) =>
        ['ascending', 'descending'].map((direction) =>
          counted(
            `${name}, by ${sort}, ${direction}`,
            async (deep) => (await desk.ledger.list({ ...filter, sort, direction, ...deep })).entries,
          ),
        ),
      ),
    );
  const deep = ({ name, run }) => ({ name, run: () => run({ after: Math.floor(rows * 0.81) }) });
  const orders = (name, query) => counted(name, async () => (await desk.orders.search(query)).orders);
  const order = (name, wanted) =>
    counted(name, async () => Object.values(pick(await desk.orders.show(wanted, { limit: 100 }))).flat());
  const pick = ({ machines, others }) => ({ machines, others });
  const customers = (name, query) => counted(name, async () => (await desk.customers.list(query)).customers);
  const customer = (name, who) =>
    counted(name, async () => {
      const { key, computers } = await desk.customers.show(who);
      await desk.mail.list({ customer: key });
      return computers;
    });
  const middle = `${new Date(Date.parse(addDays(today, -900))).toISOString()} 0`;
  const words = [old.email, old.order, 'muller', 'olga', 'gmail', ABSENT];
  return {
    'Sorts and filters': licenses(filters),
    'A page deep in a sort': licenses({ all: {}, active: filters.active }).map(deep),
    'Sorted searches': licenses(searches),
    'The list of orders': [
      orders('the newest', {}),
      orders('a deep page', { after: middle }),
      orders('of a product', { product: 'Viewer' }),
      orders(`refunded: ${ABSENT}`, { state: 'refunded' }),
      ...words.map((search) => orders(`searching ${search}`, { search })),
    ],
    "An order's page": [
      order('four seats', { product: old.appName, order: old.order }),
      order('a huge order', { product: 'Studio', order: SITE_ORDER }),
    ],
    'The list of customers': [
      customers('the first', {}),
      customers('a deep page', { after: 'orders' }),
      ...words.map((search) => customers(`searching ${search}`, { search })),
    ],
    "A customer's page": [customer('a buyer', old.email), customer('a reseller', RESELLER.email)],
  };
}

function counted(name, find) {
  return {
    name,
    async run(options) {
      const found = await find(options);
      if (found.length > 0 === name.includes(ABSENT)) throw new Error(`Wrong result for ${name}.`);
    },
  };
}
