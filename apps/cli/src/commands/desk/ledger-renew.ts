import type { BulkRenewal, Desk, NotRenewed } from '@keyseal/desk';
import { defineCommand, usageError } from '../../framework/command.js';
import { note, print, printJson } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { FILTER_OPTIONS, filterFrom } from './ledger-filter.js';
import { lengthFrom, lengthOptions } from './length-options.js';
import { KEY_OPTIONS, SECRET_OPTION, signingFrom } from './license-options.js';
import { mailFlag, mailLicenses, withMailingDesk } from './mailing.js';
import { plainLine } from './table.js';

export const ledgerRenewCommand = defineCommand({
  name: 'ledger renew',
  summary: 'Renew every license that a filter matches, and print the new ids',
  details:
    "Without a length or a date, each is extended by its edition's term. An order is renewed as a whole. " +
    'Running it again renews only what is left.',
  options: {
    ...FILTER_OPTIONS,
    all: { help: 'instead of a filter: every active license' },
    ...lengthOptions('after each expiry, or after today if that has passed'),
    expires: { value: 'DATE', help: 'one new last day for all' },
    again: { help: 'also those that were renewed within the last day' },
    'dry-run': { help: 'only say what it would do' },
    mail: mailFlag('the new licenses'),
    ...KEY_OPTIONS,
    'secret-file': SECRET_OPTION,
    json: JSON_OPTION,
  },
  run: (options) =>
    withMailingDesk(options, async (desk) => {
      const filter = await filterFrom(desk, options);
      if (!options.all && !Object.values(filter).some(Boolean))
        throw usageError('Give a filter, such as --expiring 30, or --all.');
      const ids = await desk.ledger.ids({ ...filter, state: filter.state ?? 'active', sort: 'expires' });
      const renewal = { ids, length: lengthFrom(options), expires: options.expires, again: options.again };
      if (options['dry-run']) return tellPlan(desk, renewal, options.json);

      const stop = new AbortController();
      process.once('SIGINT', () => stop.abort());
      const signing = signingFrom(options);
      const outcome = await desk.renewals.run(renewal, { ...signing, signal: stop.signal });
      const { renewed, skipped, failed, notices, left, stopped } = outcome;
      if (options.json) printJson(outcome);
      else if (renewed.length > 0) print(renewed.join('\n'));
      tell('Skipped', skipped);
      tell('Failed', failed);
      for (const text of notices) note(`Note: ${text}`);
      note(`Renewed: ${renewed.length}. Skipped: ${skipped.length}. Failed: ${failed.length}.`);
      if (left > 0) note(`${stopped?.message ?? 'Stopped.'} Not reached: ${left}. Run it again to finish.`);
      const isUnmailed = options.mail && (await mailLicenses(desk, renewed, signing));
      return failed.length + left > 0 || isUnmailed ? 1 : 0;
    }),
});

async function tellPlan(desk: Desk, renewal: BulkRenewal, json: boolean): Promise<0> {
  const plan = await desk.renewals.plan(renewal);
  if (json) printJson(plan);
  else
    print(
      `Would renew: ${plan.licenses}. Their orders: ${plan.orders}. Other seats of those orders: ${plan.otherSeats}.`,
    );
  tell('Would skip', plan.skipped);
  return 0;
}

function tell(what: string, items: readonly NotRenewed[]): void {
  for (const { id, customer, message } of items)
    note(plainLine(`${what} ${id}${customer && ` (${customer})`}: ${message}`));
}
