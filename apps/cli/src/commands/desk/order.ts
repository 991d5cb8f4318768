import type { Order } from '@keyseal/desk';
import { defineCommand } from '../../framework/command.js';
import { printJson } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { appNameFrom, OPTIONAL_PRODUCT, PRODUCT, productFrom, wholeNumber, withDesk } from './session.js';
import { printList } from './table.js';

function printOrders(orders: readonly Order[], json: boolean): void {
  const titles = ['Order', 'Product', 'Seats', 'Used', 'Free'];
  printList(orders, json, titles, ({ order, product, seats, used, free }) => [order, product, seats, used, free]);
}

const set = defineCommand({
  name: 'order set',
  summary: 'Create an order with a number of seats, or change that number',
  operands: ['NAME'],
  options: {
    product: PRODUCT,
    seats: { value: 'N', required: true, help: 'how many single licenses it allows' },
    json: JSON_OPTION,
  },
  run: (options, [order]) =>
    withDesk(async (desk) => {
      const { appName: product } = await productFrom(desk, options.product);
      const saved = await desk.orders.set({ product, order, seats: wholeNumber('seats', options.seats) ?? 0 });
      return options.json ? printJson(saved) : printOrders([saved], false);
    }),
});

const list = defineCommand({
  name: 'order list',
  summary: 'List the orders and their free seats',
  options: { product: OPTIONAL_PRODUCT, json: JSON_OPTION },
  run: ({ product, json }) =>
    withDesk(async (desk) => printOrders(await desk.orders.list({ product: await appNameFrom(desk, product) }), json)),
});

const remove = defineCommand({
  name: 'order remove',
  summary: "Lift an order's seat limit; its licenses stay",
  operands: ['NAME'],
  options: { product: PRODUCT },
  run: ({ product }, [order]) =>
    withDesk(async (desk) => desk.orders.remove({ product: (await productFrom(desk, product)).appName, order })),
});

export const orderCommands = [set, list, remove];
