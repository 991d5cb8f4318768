import { quote, withoutUndefined } from '@keyseal/core';
import type { Desk, OrderContent, OrderName, OrderRecord, Seat } from '@keyseal/desk';
import { describeLength } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import { defineCommand } from '../../framework/command.js';
import type { OptionValues } from '../../framework/command.js';
import { note, print, printJson } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { orderCommand } from './hints.js';
import { hasExpired } from './issue-slips.js';
import { lengthFrom, lengthOptions } from './length-options.js';
import { CONTENT_OPTIONS, contentFrom } from './license-options.js';
import { mailFlag, mailKeys, withMailingDesk } from './mailing.js';
import { appNameFrom, OPTIONAL_PRODUCT, PRODUCT, productFrom, wholeNumber, withDesk } from './session.js';
import { plainLine, printList, printTable } from './table.js';

const MOST_FOUND = 1000;

export const ORDER_CONTENT = { ...CONTENT_OPTIONS, ...lengthOptions('from the first activation') } as const;

export async function orderName(desk: Desk, product: string, order: string): Promise<OrderName> {
  return { product: (await productFrom(desk, product)).appName, order };
}

export function orderContentFrom(
  options: OptionValues<typeof ORDER_CONTENT>,
  product: ProductDefinition,
): OrderContent & { customer?: string; email?: string } {
  const { edition, fields, terms: given } = contentFrom(options, product);
  const { customer, email, ...terms } = given;
  const unset = Object.keys(fields).filter((name) => fields[name] === undefined);
  return withoutUndefined({ edition, fields, unset, terms, customer, email, length: lengthFrom(options) });
}

function termOf({ expires, length }: OrderRecord): string {
  return expires ?? (length ? `${describeLength(length)} from the first activation` : 'never');
}

function stateOf(order: OrderRecord): string {
  return hasExpired(order) ? 'expired' : order.state;
}

function partsOf(order: OrderRecord): Map<string, unknown> {
  const { starts, graceDays, versions, updatesUntil } = order.terms;
  return new Map<string, unknown>([
    ['Customer', order.customer],
    ['Email', order.email],
    ['Seats', order.seats ?? 'no limit'],
    ['Edition', order.edition],
    ['Starts', starts],
    ['Expires', termOf(order)],
    ['Grace days', graceDays],
    ['Versions', versions],
    ['Updates until', updatesUntil],
    ...Object.entries(order.fields).map(([name, value]) => [`Field ${name}`, value] as const),
  ]);
}

/** A number that is taken already must not change hands unseen. */
function noteChanges(before: OrderRecord, after: OrderRecord): void {
  const [was, is] = [partsOf(before), partsOf(after)];
  const changes = [...new Set([...was.keys(), ...is.keys()])].flatMap((part) => {
    const [old, now] = [was, is].map((parts) => plainLine(parts.get(part)) || 'none');
    return old === now ? [] : `  ${part}: ${old} → ${now}`;
  });
  if (changes.length > 0) note([`Note: Order ${quote(before.order)} existed, and has changed:`, ...changes].join('\n'));
}

export function printOrders(orders: readonly OrderRecord[], json: boolean): void {
  const titles = ['Order', 'Product', 'Seats', 'Used', 'Free', 'State', 'Expires', 'Customer'];
  printList(orders, json, titles, (found) => {
    const { order, product, seats, used, free, customer, email } = found;
    return [order, product, seats ?? 'no limit', used, free, stateOf(found), termOf(found), customer || email];
  });
}

export function printOrder(order: OrderRecord, json: boolean): void {
  if (json) printJson(order);
  else printOrders([order], false);
}

function printSeats(title: string, seats: readonly Seat[]): void {
  if (seats.length === 0) return;
  print(`\n${title}`);
  const rows = seats.map(({ name, uid, license, outdated }) => {
    const state = outdated ? 'behind its order' : license.state;
    return [license.id, uid || 'volume', state, license.expires ?? 'never', name];
  });
  printTable([['License', 'UID', 'State', 'Expires', 'Name'], ...rows]);
}

const set = defineCommand({
  name: 'order set',
  summary: 'Create an order, or change one',
  details:
    'What is not given stays as it was. It signs nothing: seats follow with "order reissue", or by themselves online.',
  operands: ['NAME'],
  options: {
    product: PRODUCT,
    seats: { value: 'N', help: 'how many single licenses it allows; default for a new order: 1' },
    ...ORDER_CONTENT,
    mail: mailFlag('the product key, once,'),
    json: JSON_OPTION,
  },
  run: (options, [order]) =>
    withMailingDesk(options, async (desk) => {
      const product = await productFrom(desk, options.product);
      const seats = wholeNumber('seats', options.seats);
      const before = await desk.orders.find({ product: product.appName, order });
      const saved = await desk.orders.set({ product, order, seats, ...orderContentFrom(options, product) });
      printOrder(saved, options.json);
      if (before) noteChanges(before, saved);
      const { machines } = await desk.orders.show(saved, { limit: MOST_FOUND });
      if (machines.some(({ outdated }) => outdated)) {
        const reissue = orderCommand('reissue', saved, options);
        note(`Its computers still have their old licenses. To sign new ones now: ${reissue}`);
      }
      return options.mail ? mailKeys(desk, [saved], true) : 0;
    }),
});

const show = defineCommand({
  name: 'order show',
  summary: 'Show an order and its computers',
  operands: ['NAME'],
  options: { product: PRODUCT, json: JSON_OPTION },
  run: ({ product, json }, [order]) =>
    withDesk(async (desk) => {
      const page = await desk.orders.show(await orderName(desk, product, order));
      if (json) return printJson(page);
      const fields = Object.entries(page.fields).map(([name, value]) => `${name}=${String(value)}`);
      const facts = [
        ['Order', page.order],
        ['State', stateOf(page)],
        ['Customer', [page.customer, page.email].filter(Boolean).join(', ')],
        ['Edition', page.edition],
        ['Fields', fields.join(', ')],
        ['Expires', termOf(page)],
        ['Seats', `${page.used} used${page.seats === null ? ', no limit' : ` of ${page.seats}`}`],
      ];
      printTable(facts.filter(([, value]) => value));
      printSeats('Computers', page.machines);
      printSeats('Licenses without a seat', page.others);
    }),
});

const key = defineCommand({
  name: 'order key',
  summary: "Print an order's product key",
  operands: ['NAME'],
  options: {
    product: PRODUCT,
    rotate: { help: 'replace the key; the old one activates nothing more, and seats stay' },
    mail: mailFlag('it'),
  },
  run: ({ product, rotate, mail }, [order]) =>
    withMailingDesk({ mail }, async (desk) => {
      const name = await orderName(desk, product, order);
      print(await desk.orders.key({ ...name, rotate }));
      return mail ? mailKeys(desk, [name], false) : 0;
    }),
});

const list = defineCommand({
  name: 'order list',
  summary: 'List the orders and their free seats',
  options: {
    product: OPTIONAL_PRODUCT,
    search: { value: 'WORDS', help: 'only orders with these in their number, customer or address; implies --all' },
    all: { help: 'also orders without a seat limit, which only licenses have named' },
    json: JSON_OPTION,
  },
  run: ({ search, all, json, ...options }) =>
    withDesk(async (desk) => {
      const product = await appNameFrom(desk, options.product);
      const orders: OrderRecord[] = [];
      let after: string | undefined;
      do {
        const page = await desk.orders.search({ product, search, after, limit: MOST_FOUND });
        orders.push(...page.orders.filter(({ seats }) => all || search !== undefined || seats !== null));
        after = page.next;
      } while (after !== undefined);
      printOrders(orders, json);
    }),
});

const rename = defineCommand({
  name: 'order rename',
  summary: "Correct an order's number, or move a mistyped one's licenses to the right order",
  operands: ['NAME', 'NEW'],
  options: { product: PRODUCT, json: JSON_OPTION },
  run: ({ product, json }, [order, to]) =>
    withDesk(async (desk) =>
      printOrder(await desk.orders.rename({ ...(await orderName(desk, product, order)), to }), json),
    ),
});

const remove = defineCommand({
  name: 'order remove',
  summary: "Lift an order's seat limit; its licenses stay",
  operands: ['NAME'],
  options: { product: PRODUCT },
  run: ({ product }, [order]) => withDesk(async (desk) => desk.orders.remove(await orderName(desk, product, order))),
});

export const orderCommands = [set, show, key, list, rename, remove];
