import type { LedgerEntry } from '@keyseal/desk';
import { defineCommand } from '../../framework/command.js';
import { note, print, printJson, printPairs } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { printLicense } from '../../verifying.js';
import { FILTER_OPTIONS, filterFrom, SORT_OPTIONS, sortingFrom } from './ledger-filter.js';
import { ledgerRenewCommand } from './ledger-renew.js';
import { appNameFrom, OPTIONAL_PRODUCT, wholeNumber, withDesk } from './session.js';
import { drained, ENTRY_TITLES, entryCells, printTable } from './table.js';

const list = defineCommand({
  name: 'ledger list',
  summary: 'List, search or sort the recorded licenses',
  options: { ...FILTER_OPTIONS, ...SORT_OPTIONS, limit: { value: 'N', help: 'at most this many' }, json: JSON_OPTION },
  run: (options) =>
    withDesk(async (desk) => {
      const limit = wholeNumber('limit', options.limit) ?? Infinity;
      let count = 0;
      for await (const page of desk.ledger.pages({ ...(await filterFrom(desk, options)), ...sortingFrom(options) })) {
        const entries = page.slice(0, limit - count);
        if (entries.length > 0) printPage(entries, count === 0, options.json);
        count += entries.length;
        if (count >= limit || !(await drained())) break;
      }
      if (options.json) print(count === 0 ? '[]' : ']');
      else if (count === 0) note('No license matches.');
    }),
});

function printPage(entries: readonly LedgerEntry[], first: boolean, json: boolean): void {
  if (json) print(`${first ? '[' : ','}\n${entries.map((entry) => `  ${JSON.stringify(entry)}`).join(',\n')}`);
  else printTable([...(first ? [ENTRY_TITLES] : []), ...entries.map(entryCells)]);
}

const show = defineCommand({
  name: 'ledger show',
  summary: 'Show a license and its history',
  details: 'The first 8 characters of an id are enough, here and in the other commands.',
  operands: ['ID'],
  options: { json: JSON_OPTION },
  run: ({ json }, [id]) =>
    withDesk(async (desk) => {
      const page = await desk.ledger.show(id);
      if (json) return printJson(page);
      const { entry, history } = page;
      const fields = Object.fromEntries(Object.keys(entry.fields).map((name) => [name, { type: 'string' } as const]));
      printLicense({ ...entry, licenseClass: '' }, { fields });
      print('');
      printPairs([
        ['Product', entry.product],
        ['State', entry.state],
        ['Order', entry.order],
        ['Edition', entry.edition],
        ['Key', entry.thumbprint],
      ]);
      print('');
      printTable(history.map((event) => [event.at, event.kind, event.licenseId, event.by, event.note]));
    }),
});

const overview = defineCommand({
  name: 'ledger overview',
  summary: 'Count the licenses by month, and list those that expire soon',
  options: { product: OPTIONAL_PRODUCT, days: { value: 'N', help: 'how far ahead "soon" is' }, json: JSON_OPTION },
  run: ({ product, days, json }) =>
    withDesk(async (desk) => {
      const result = await desk.ledger.overview({
        product: await appNameFrom(desk, product),
        expiringDays: wholeNumber('days', days),
      });
      if (json) return printJson(result);
      const { total, byState, issuedByMonth, expiring } = result;
      printTable([
        ['total', total],
        ...Object.entries(byState),
        [],
        ...issuedByMonth.map(({ month, count }) => [month, count]),
      ]);
      print(`\nExpiring within ${expiring.days} days: ${expiring.count}`);
      printTable(expiring.entries.map(entryCells));
      if (expiring.count > expiring.entries.length)
        note(`For all of them: keyseal ledger list --expiring ${expiring.days} --sort expires`);
    }),
});

const exportCsv = defineCommand({
  name: 'ledger export',
  summary: 'Export licenses as CSV',
  options: {
    ...FILTER_OPTIONS,
    ...SORT_OPTIONS,
    out: { value: 'FILE', help: 'write to this file instead of printing' },
  },
  run: (options) =>
    withDesk(async (desk) => {
      const filter = { ...(await filterFrom(desk, options)), ...sortingFrom(options) };
      if (options.out !== undefined && options.out !== '-') {
        const { licenses } = await desk.archive.exportCsv({ ...filter, path: options.out });
        return note(`Wrote ${options.out}. Licenses: ${licenses}.`);
      }
      for await (const lines of desk.archive.csv(filter)) {
        if (lines) print(lines.slice(0, -1));
        if (!(await drained())) break;
      }
    }),
});

export const ledgerCommands = [list, show, overview, exportCsv, ledgerRenewCommand];
