// The commands that act on all of an order's seats, or on one.
import { messageOf } from '@keyseal/core';
import { fileError, writeFileAtomic } from '@keyseal/core/files';
import type { Desk, OrderName, OrderOutcome, SigningOptions } from '@keyseal/desk';
import type { ProductDefinition } from '@keyseal/licensing';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { defineCommand, usageError } from '../../framework/command.js';
import type { OptionValues, Outcome } from '../../framework/command.js';
import { note, print, printJson } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { publishCommand } from './hints.js';
import { lengthFrom, lengthOptions } from './length-options.js';
import { CONTENT_OPTIONS, KEY_OPTIONS, SECRET_OPTION, signingFrom } from './license-options.js';
import { mailFlag, mailLicenses, withMailingDesk } from './mailing.js';
import { ORDER_CONTENT, orderContentFrom, orderName, printOrder } from './order.js';
import { PRODUCT, productFrom, withDesk } from './session.js';
import { ENTRY_TITLES, entryCells, printTable } from './table.js';

const NEEDS_LIST = 'Its licenses work until their computers refresh, or have a new list:';
const SIGNING = {
  product: PRODUCT,
  ...KEY_OPTIONS,
  'secret-file': SECRET_OPTION,
  out: { value: 'DIR', help: 'write the new licenses to this folder' },
  mail: mailFlag('the new licenses'),
  json: JSON_OPTION,
} as const;

type Step = (desk: Desk, name: OrderName, signing: SigningOptions, product: ProductDefinition) => Promise<OrderOutcome>;

function signSeats(order: string, options: OptionValues<typeof SIGNING>, step: Step): Promise<Outcome> {
  return withMailingDesk(options, async (desk) => {
    const { out, json } = options;
    const product = await productFrom(desk, options.product);
    if (out !== undefined)
      await mkdir(out, { recursive: true }).catch((error) => Promise.reject(fileError('write', out, error)));
    await desk.products.remember(product);
    const signing = signingFrom(options, product);
    const outcome = await step(desk, { product: product.appName, order }, signing, product);
    const { deliveries, failures } = outcome;
    for (const { entry, text, fileName } of out === undefined ? [] : deliveries) {
      await writeFileAtomic(join(out as string, fileName), text).catch((error: unknown) => {
        throw usageError(`${messageOf(error)} The licenses are in the ledger: keyseal resend ${entry.id}`);
      });
    }
    for (const message of new Set(deliveries.flatMap(({ notices }) => notices.map(({ message }) => message))))
      note(`Note: ${message}`);
    for (const { license, message } of failures) note(`${license.id} was not replaced. ${message}`);
    if (json) printJson(outcome);
    else {
      printOrder(outcome.order, false);
      if (deliveries.length > 0) printTable([ENTRY_TITLES, ...deliveries.map(({ entry }) => entryCells(entry))]);
      else note('No computer needed a new license.');
    }
    const ids = deliveries.map(({ entry }) => entry.id);
    const isUnmailed = options.mail && (await mailLicenses(desk, ids, signing));
    return failures.length > 0 || isUnmailed ? 1 : 0;
  });
}

const renew = defineCommand({
  name: 'order renew',
  summary: 'Extend an order, and sign a new license for each of its seats',
  details: "Without a date or a length, it adds the edition's default term.",
  operands: ['NAME'],
  options: {
    expires: CONTENT_OPTIONS.expires,
    ...lengthOptions('after the old expiry, or after today if that has passed'),
    from: { value: 'DATE', help: 'the old expiry; if the order has been renewed since, it is not renewed again' },
    ...SIGNING,
  },
  run: (options, [order]) =>
    signSeats(order, options, (desk, name, signing) =>
      desk.orders.renew(
        { ...name, expires: options.expires, from: options.from, length: lengthFrom(options) },
        signing,
      ),
    ),
});

const { customer, email, ...UPGRADE } = ORDER_CONTENT;

const upgrade = defineCommand({
  name: 'order upgrade',
  summary: "Change an order's edition, fields or terms, and sign a new license for each of its seats",
  operands: ['NAME'],
  options: { ...UPGRADE, ...SIGNING },
  run: (options, [order]) =>
    signSeats(order, options, (desk, name, signing, product) => {
      const content = orderContentFrom({ ...options, customer: undefined, email: undefined }, product);
      return desk.orders.upgrade({ ...name, ...content }, signing);
    }),
});

const reissue = defineCommand({
  name: 'order reissue',
  summary: 'Sign a new license for each seat that has not followed its order yet',
  operands: ['NAME'],
  options: SIGNING,
  run: (options, [order]) => signSeats(order, options, (desk, name, signing) => desk.orders.reissue(name, signing)),
});

const reopen = defineCommand({
  name: 'order reopen',
  summary: 'Make an ended or refunded order active again, with new licenses for those revoked with it',
  operands: ['NAME'],
  options: SIGNING,
  run: (options, [order]) => signSeats(order, options, (desk, name, signing) => desk.orders.reopen(name, signing)),
});

const end = defineCommand({
  name: 'order end',
  summary: 'End an order: it takes no new computer, and its licenses run out',
  operands: ['NAME'],
  options: {
    product: PRODUCT,
    revoke: { help: 'revoke its licenses instead of letting them run out' },
    json: JSON_OPTION,
  },
  run: ({ product, revoke, json }, [order]) =>
    withDesk(async (desk) => {
      const ended = await desk.orders.end({ ...(await orderName(desk, product, order)), revoke });
      printOrder(ended, json);
      if (revoke) note(`${NEEDS_LIST} ${publishCommand(ended.product)}`);
      else if (ended.used > 0 && !ended.expires)
        note('A license without an expiry keeps working. To stop that, add --revoke.');
    }),
});

const refund = defineCommand({
  name: 'order refund',
  summary: 'Mark an order as refunded, revoke its licenses and free its seats; it moves no money',
  operands: ['NAME'],
  options: { product: PRODUCT, json: JSON_OPTION },
  run: ({ product, json }, [order]) =>
    withDesk(async (desk) => {
      const refunded = await desk.orders.refund(await orderName(desk, product, order));
      printOrder(refunded, json);
      note(`${NEEDS_LIST} ${publishCommand(refunded.product)}`);
    }),
});

const free = defineCommand({
  name: 'order free',
  summary: "Free a license's seat without a receipt, and revoke what still works there",
  operands: ['ID'],
  options: { reason: { value: 'TEXT', help: "a note for the seat's history" }, json: JSON_OPTION },
  run: ({ reason, json }, [id]) =>
    withDesk(async (desk) => {
      const entry = await desk.orders.freeSeat({ id, reason });
      if (json) printJson(entry);
      else print(`${entry.id} holds no seat.`);
    }),
});

const resetMoves = defineCommand({
  name: 'order reset-moves',
  summary: "Let the customer move an order's seats again, after the server has capped that",
  operands: ['NAME'],
  options: { product: PRODUCT },
  run: ({ product }, [order]) =>
    withDesk(async (desk) => {
      const count = await desk.selfService.resetMoves(await orderName(desk, product, order));
      print(`Moves that no longer count: ${count}.`);
    }),
});

export const orderSeatCommands = [renew, upgrade, reissue, reopen, end, refund, free, resetMoves];
