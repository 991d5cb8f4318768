import { isKeysealError } from '@keyseal/core';
import type { CustomerPage, MailEntry } from '@keyseal/desk';
import { defineCommand, usageError } from '../../framework/command.js';
import { note, print, printJson, printPairs } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { wholeNumber, withDesk } from './session.js';
import { plainLine, printList, printTable } from './table.js';

const WHO = 'CUSTOMER is a mail address, or a name that only one customer has.';

const list = defineCommand({
  name: 'customer list',
  summary: 'List or search the customers, by mail address',
  options: {
    search: { value: 'TEXT', help: 'words from their name, mail, orders or UIDs' },
    limit: { value: 'N', help: 'at most this many' },
    json: JSON_OPTION,
  },
  run: ({ search, json, ...options }) =>
    withDesk(async (desk) => {
      const limit = wholeNumber('limit', options.limit) ?? Infinity;
      const customers = [];
      for (let after: string | undefined = ''; after !== undefined && customers.length < limit;) {
        const page = await desk.customers.list({ search, after, limit: Math.min(1000, limit - customers.length) });
        customers.push(...page.customers);
        after = page.next;
      }
      printList(customers, json, ['Email', 'Name', 'Orders', 'Licenses'], (found) => [
        found.email,
        found.name,
        found.orderCount,
        found.licenseCount,
      ]);
    }),
});

const show = defineCommand({
  name: 'customer show',
  summary: "Show a customer's orders, computers, mail and notes",
  details: WHO,
  operands: ['CUSTOMER'],
  options: { json: JSON_OPTION },
  run: ({ json }, [who]) =>
    withDesk(async (desk) => {
      const page = await desk.customers.show(who);
      const { entries: mail } = await desk.mail.list({ customer: page.key });
      if (json) printJson({ ...page, mail });
      else printCustomer(page, mail);
    }),
});

function printCustomer(page: CustomerPage, mail: readonly MailEntry[]): void {
  printPairs([
    ['Name', plainLine(page.name)],
    ['Email', plainLine(page.email)],
    ['Erased', page.erasedAt],
    ['Formerly', plainLine(page.formerly.join(', '))],
    ['Related', plainLine(page.related.map(({ email, name }) => email || name).join(', '))],
    ['Orders', String(page.orderCount)],
    ['Licenses', String(page.licenseCount)],
  ]);
  const part = (titles: string[], rows: unknown[][]): void => {
    if (rows.length === 0) return;
    print('');
    printTable([titles, ...rows]);
  };
  part(
    ['Order', 'Product', 'State', 'Seats in use', 'Expires'],
    page.orders.map(({ order, product, state, used, seats, expires }) => [
      order,
      product,
      state,
      seats === null ? used : `${used} of ${seats}`,
      expires,
    ]),
  );
  part(
    ['Computer', 'Product', 'State', 'Expires', 'License'],
    page.computers.map(({ name, license }) => [
      name || license.uid || 'volume',
      license.product,
      license.state,
      license.expires ?? 'never',
      license.id,
    ]),
  );
  part(
    ['Mail', 'To', 'State', 'Queued'],
    mail.map(({ kind, to, state, createdAt }) => [kind, to, state, createdAt.slice(0, 10)]),
  );
  part(
    ['Noted', 'By', 'Note'],
    page.notes.map(({ at, by, text }) => [at.slice(0, 10), by, text]),
  );
  if (page.hasMoreComputers || page.orderCount > page.orders.length)
    note('These are the newest. For all: keyseal customer export');
}

const set = defineCommand({
  name: 'customer set',
  summary: "Correct a customer's name or mail address",
  details: `${WHO} Later licenses and mail use the new ones.`,
  operands: ['CUSTOMER'],
  options: {
    name: { value: 'NAME', help: 'the right name' },
    email: { value: 'ADDRESS', help: 'the right mail address' },
    merge: { help: 'if another customer has it, make the two one' },
    json: JSON_OPTION,
  },
  run: ({ name, email, merge, json }, [who]) =>
    withDesk(async (desk) => {
      if (name === undefined && email === undefined) throw usageError('Give --name, --email or both.');
      const customer = await desk.customers.correct(who, { name, email, merge }).catch((error: unknown) => {
        throw isKeysealError(error, 'customer-exists') ? usageError(`${error.message} That takes --merge.`) : error;
      });
      if (json) printJson(customer);
      else print(plainLine(`The customer is now ${[customer.name, customer.email].filter(Boolean).join(', ')}.`));
    }),
});

const addNote = defineCommand({
  name: 'customer note',
  summary: 'Add a note to a customer',
  details: WHO,
  operands: ['CUSTOMER', 'TEXT'],
  options: { json: JSON_OPTION },
  run: ({ json }, [who, text]) =>
    withDesk(async (desk) => {
      const added = await desk.customers.addNote(who, text);
      if (json) printJson(added);
      else note('Added the note.');
    }),
});

const exportData = defineCommand({
  name: 'customer export',
  summary: 'Write all that the ledger holds on a customer, as JSON',
  details: WHO,
  operands: ['CUSTOMER'],
  options: { out: { value: 'FILE', help: 'write to this file instead of printing' } },
  run: ({ out }, [who]) =>
    withDesk(async ({ customers }) => {
      if (out === undefined || out === '-') return print((await customers.export(who)).trimEnd());
      await customers.exportTo(who, out);
      note(`Wrote ${out}.`);
    }),
});

const erase = defineCommand({
  name: 'customer erase',
  summary: "Erase a customer's personal data, leaving ids and counts",
  details: `${WHO} Their licenses go on working.`,
  operands: ['CUSTOMER'],
  options: { yes: { help: 'go ahead; it cannot be undone' }, json: JSON_OPTION },
  run: ({ yes, json }, [who]) =>
    withDesk(async ({ customers }) => {
      const { key, name, email, orderCount, licenseCount } = await customers.show(who);
      const extent = `Orders: ${orderCount}. Licenses: ${licenseCount}.`;
      if (!yes)
        throw usageError(
          plainLine(
            `This erases ${[name, email].filter(Boolean).join(', ') || key} for good. ${extent} To go ahead, add --yes.`,
          ),
        );
      const erasure = await customers.erase(key);
      if (json) printJson(erasure);
      else print(`Erased. What is left is ${erasure.key}. ${extent}`);
      for (const order of erasure.renamedOrders)
        note(`Note: An order's number named the customer, and is now ${order}.`);
      for (const text of erasure.remains) note(`Note: ${plainLine(text)}`);
      return erasure.complete ? 0 : 1;
    }),
});

export const customerCommands = [list, show, set, addNote, exportData, erase];
