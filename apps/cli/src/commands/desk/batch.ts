import { MAX_SHEET_BYTES } from '@keyseal/desk';
import type { BatchInput, BatchPreview, BatchProgress, DateOrder, Desk, RunOptions, SheetLayout } from '@keyseal/desk';
import { describeLength } from '@keyseal/licensing';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { defineCommand, usageError } from '../../framework/command.js';
import type { Outcome } from '../../framework/command.js';
import { note, print, printJson, readInput } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { requireOtherFile } from '../../outputs.js';
import { SIGNING_OPTIONS, signingFrom } from './license-options.js';
import { mailFlag, mailSold } from './mailing.js';
import type { Sold } from './mailing.js';
import { noteClock, PRODUCT, productFrom, withDesk } from './session.js';
import { plainLine, printTable } from './table.js';

export const batchCommand = defineCommand({
  name: 'batch',
  summary: 'Issue a license, or make an order, for each row of an order sheet or a shop export',
  details:
    'SHEET is CSV, xlsx or ods. A row without a UID makes an order. Refunded and unpaid rows are skipped. Every row is checked first. Running a sheet again issues only its new rows, and restores missing files.',
  operands: ['SHEET'],
  options: {
    product: PRODUCT,
    out: { value: 'DIR', help: 'the folder for the .lic files and the result sheet' },
    preview: { help: 'only check the sheet, and show what it would give' },
    'date-order': { value: 'ORDER', help: 'dmy, mdy or ymd: how to read 01/02/2031' },
    'decimal-mark': { value: 'MARK', help: '. or , : how to read 1.234' },
    encoding: { value: 'NAME', help: 'the code page of a sheet that is not Unicode, such as windows-1250' },
    worksheet: { value: 'NAME', help: 'the worksheet of a workbook that has several with orders' },
    map: {
      value: 'TITLE=TARGET',
      multiple: true,
      help: 'what a column fills, such as Notes=UID; or ignore, or auto. It is remembered',
    },
    columns: { help: 'only list the columns, and what each fills' },
    'ignore-column': { value: 'TITLE', multiple: true, help: 'a column to pass over this time' },
    'issue-anyway': { help: 'issue the rows that look much like licenses of the ledger' },
    mail: mailFlag('each recent license or product key that was never mailed'),
    ...SIGNING_OPTIONS,
    json: JSON_OPTION,
  },
  run(options, [file]) {
    // Signing runs on Node's thread pool, which has 4 threads unless it is told before its first use.
    process.env.UV_THREADPOOL_SIZE ??= String(Math.max(4, availableParallelism()));
    return withDesk(async (desk) => {
      const { out, encoding, worksheet, json } = options;
      const product = await productFrom(desk, options.product);
      const input: BatchInput = {
        ...{ product, encoding, worksheet },
        sheet: readInput(file, MAX_SHEET_BYTES),
        dateOrder: options['date-order']?.toLowerCase() as DateOrder | undefined,
        decimalMark: options['decimal-mark'] as BatchInput['decimalMark'],
        ignoreColumns: options['ignore-column'],
        mapping: mappingFrom(options.map),
        name: basename(file),
        issueAnyway: options['issue-anyway'],
        unsealedSecrets: options['unsealed-secrets'],
      };
      for (const { name, out: folder } of await desk.batch.unfinished())
        note(
          plainLine(
            `Note: The run of ${name || 'a sheet'} into ${folder} did not finish. Running it again does the rest.`,
          ),
        );
      if (options.columns) return showLayout(await desk.batch.layout(input), json);
      await noteClock(desk);
      if (options.preview) return showPreview(await desk.batch.preview(input), json);
      if (out === undefined) throw usageError('--out DIR is missing. See keyseal batch --help.');
      requireOtherFile(join(out, 'keyseal-results.csv'), [file]);
      const signing = signingFrom(options, product);
      if (!options.mail) return runBatch(desk, { ...input, out }, signing, json);
      await desk.mail.check();
      const sold: Sold[] = [];
      await runBatch(desk, { ...input, out }, { ...signing, onSold: (item) => sold.push(item) }, json);
      return mailSold(desk, sold, signing);
    });
  },
});

function mappingFrom(pairs: readonly string[] = []): Record<string, string> {
  return Object.fromEntries(
    pairs.map((pair) => {
      // A title may hold an equals sign, and a target cannot.
      const [, title, target] = /^(.+)=([^=]+)$/s.exec(pair) ?? [];
      if (title && target) return [title.trim(), target.trim()];
      throw usageError('--map takes a title and a target, such as --map "Lineitem name=Edition".');
    }),
  );
}

function skippedPart(skipped: number): string {
  return skipped > 0 ? `; skipped ${skipped}` : '';
}

async function runBatch(
  desk: Desk,
  input: BatchInput & { out: string },
  signing: RunOptions,
  json: boolean,
): Promise<void> {
  const cancel = new AbortController();
  const onProgress = ({ done, total }: BatchProgress): void => {
    if (done === 0) process.once('SIGINT', () => cancel.abort());
    if (process.stderr.isTTY) process.stderr.write(`\r${done} of ${total}${done === total ? '\n' : ''}`);
  };
  const result = await desk.batch.run(input, { ...signing, onProgress, signal: cancel.signal });
  const { issued, alreadyIssued, restored, skipped, orders, resultSheet } = result;
  for (const warning of result.warnings) note(`Note: ${warning}`);
  if (json) printJson(result);
  else
    print(
      (orders ? `Orders created ${orders.created}; already there ${orders.existing}. ` : '') +
        `Issued ${issued}; already issued ${alreadyIssued}; files restored ${restored}${skippedPart(skipped)}. See ${resultSheet}`,
    );
  if (result.cancelled) throw usageError('Cancelled. Run the sheet again to issue the rest.');
}

function showLayout(layout: SheetLayout, json: boolean): void {
  if (json) return printJson(layout);
  if (layout.shop) print(`This is a ${layout.shop} export.`);
  printTable([
    ['Column', 'Fills', 'First value'],
    ...layout.columns.map(({ title, fills, chosen, sample }) => {
      return [title, `${fills.join(', ') || '-'}${chosen ? ' (your choice)' : ''}`, sample.replace(/\s+/g, ' ')];
    }),
  ]);
  print(`Change one with --map TITLE=TARGET. The targets are ${layout.targets.join(', ')}, ignore and auto.`);
}

function showOrders({ rows, toCreate, existing }: NonNullable<BatchPreview['orders']>): void {
  printTable([
    ['Line', 'Status', 'Order', 'Edition', 'Seats', 'Expires', 'Customer'],
    ...rows.map(({ line, exists, order, edition = '', seats, expires, length, customer, email }) => {
      const end = expires ?? (length ? `after ${describeLength(length)}` : 'never');
      return [line, exists ? 'exists' : 'new', order, edition, seats ?? 'unlimited', end, customer || email];
    }),
  ]);
  print(`Orders to create ${toCreate}; already there ${existing}.`);
}

function showPreview(preview: BatchPreview, json: boolean): Outcome {
  for (const warning of preview.warnings) note(`Note: ${warning}`);
  if (json) printJson(preview);
  else {
    if (preview.layout.shop) print(`This is a ${preview.layout.shop} export. --columns shows how it is read.`);
    if (preview.orders) showOrders(preview.orders);
    if (preview.rows.length > 0 || !preview.orders)
      printTable([
        ['Line', 'Status', 'UID', 'Expires', 'Order', 'Customer'],
        ...preview.rows.map(({ line, alreadyIssued, uid, expires, order, customer }) => {
          return [line, alreadyIssued ? 'issued' : 'new', uid || 'volume', expires ?? 'never', order, customer];
        }),
      ]);
    for (const { line, detail } of preview.skippedRows) print(`Line ${line} is skipped. ${detail}`);
    for (const { message } of preview.problems) print(message);
    print(
      `To issue ${preview.toIssue}; already issued ${preview.alreadyIssued}${skippedPart(preview.skipped)}; problems ${preview.problemCount}.`,
    );
  }
  return preview.problemCount > 0 ? 1 : 0;
}
