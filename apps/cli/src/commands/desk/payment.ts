import { defineCommand } from '../../framework/command.js';
import { note, print, printJson } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { providerFrom } from './offer.js';
import { wholeNumber, withDesk } from './session.js';
import { plainLine, printList } from './table.js';

const list = defineCommand({
  name: 'payment list',
  summary: 'List the payments that need attention',
  options: { json: JSON_OPTION },
  run: ({ json }) =>
    withDesk(async (desk) => {
      const waiting = await desk.payments.waiting();
      if (json) return printJson(waiting);
      if (waiting.length === 0) return note('No payment needs attention.');
      for (const { provider, id, since, email = '', message } of waiting) {
        print(plainLine(`${provider} ${id}  since ${since.slice(0, 10)}  ${email}`).trimEnd());
        print(`  ${plainLine(message)}`);
      }
    }),
});

const events = defineCommand({
  name: 'payment events',
  summary: 'List the latest events from Stripe and Paddle',
  options: { limit: { value: 'N', help: 'how many (default: 50)' }, json: JSON_OPTION },
  run: ({ limit, json }) =>
    withDesk(async (desk) =>
      printList(
        await desk.payments.events({ limit: wholeNumber('limit', limit) }),
        json,
        ['Received', 'Provider', 'Type', 'About', 'Id'],
        ({ receivedAt, provider, test, type, subject, id }) => [
          receivedAt.slice(0, 19),
          test ? `${provider} (test)` : provider,
          type,
          subject,
          id,
        ],
      ),
    ),
});

const retry = defineCommand({
  name: 'payment retry',
  summary: 'Have the server take up a sale again, and send its mail if that failed',
  operands: ['PROVIDER', 'ID'],
  options: { email: { value: 'ADDRESS', help: "the buyer's address, if it is missing or wrong" } },
  run: ({ email }, [provider, id]) =>
    withDesk((desk) => desk.payments.retry({ provider: providerFrom(provider), id, email })),
});

const dismiss = defineCommand({
  name: 'payment dismiss',
  summary: 'Take a payment off the list; a later event of that sale takes it up again',
  operands: ['PROVIDER', 'ID'],
  options: {},
  run: (_, [provider, id]) => withDesk((desk) => desk.payments.dismiss({ provider: providerFrom(provider), id })),
});

export const paymentCommands = [list, events, retry, dismiss];
