import type { Amendment, Desk, SigningOptions } from '@keyseal/desk';
import { defineCommand, usageError } from '../../framework/command.js';
import type { OptionValues } from '../../framework/command.js';
import { note, print, printJson, readInput } from '../../framework/io.js';
import { JSON_OPTION } from '../../inputs.js';
import { lengthFrom, lengthOptions } from './length-options.js';
import { CONTENT_OPTIONS, contentFrom, deliver, MACHINE_OPTIONS, machineFrom } from './license-options.js';
import { OUTPUT_OPTIONS, SECRET_OPTION, SIGNING_OPTIONS, signingFrom } from './license-options.js';
import { publishCommand } from './hints.js';
import { withMailingDesk } from './mailing.js';
import { isProductFile, OPTIONAL_PRODUCT, productFrom, withDesk } from './session.js';

const AMENDING = { product: OPTIONAL_PRODUCT, ...CONTENT_OPTIONS, ...SIGNING_OPTIONS, ...OUTPUT_OPTIONS } as const;
const KEPT = 'What is not given stays as it was. An empty value, as in --versions "", removes a term.';

async function amendment(
  desk: Desk,
  id: string,
  options: OptionValues<typeof AMENDING>,
): Promise<[Amendment, SigningOptions]> {
  const { entry } = await desk.ledger.show(id);
  const product = await (options.product === undefined
    ? desk.products.get(entry.product)
    : productFrom(desk, options.product));
  const unsealedSecrets = options['unsealed-secrets'] || undefined;
  // Only a product file that the vendor names may change the class.
  const chosen = options.product !== undefined && isProductFile(options.product) ? product : product.appName;
  const content = contentFrom(options, product);
  const unset = Object.keys(content.fields).filter((name) => content.fields[name] === undefined);
  return [{ id: entry.id, product: chosen, ...content, unset, unsealedSecrets }, signingFrom(options, product)];
}

const renew = defineCommand({
  name: 'renew',
  summary: 'Replace a license with one that lasts longer',
  details: `Give a length, --expires or --updates-until; with none, the edition's term applies. ${KEPT}`,
  operands: ['ID'],
  options: { ...lengthOptions('after the old expiry, or after today if that has passed'), ...AMENDING },
  run: (options, [id]) =>
    withMailingDesk(options, async (desk) => {
      const [change, signing] = await amendment(desk, id, options);
      const length = lengthFrom(options);
      return deliver(
        desk,
        await desk.issuing.renew(
          { ...change, ...(length?.years === undefined && length?.months === undefined ? length : { length }) },
          signing,
        ),
        options,
        signing,
      );
    }),
});

const upgrade = defineCommand({
  name: 'upgrade',
  summary: "Replace a license with one of another edition, other fields or today's key",
  details: KEPT,
  operands: ['ID'],
  options: { 'end-trial': { help: 'make a trial extension a full license' }, ...AMENDING },
  run: (options, [id]) =>
    withMailingDesk(options, async (desk) => {
      const [change, signing] = await amendment(desk, id, options);
      if (options['end-trial']) change.terms = { expires: '', ...change.terms, trial: false };
      return deliver(desk, await desk.issuing.upgrade(change, signing), options, signing);
    }),
});

const transfer = defineCommand({
  name: 'transfer',
  summary: 'Move a license to another machine',
  details:
    "Give the old machine's --receipt, or the license's ID; and the new machine's --uid or --request. One file may hold both.",
  operands: ['[ID]'],
  options: {
    receipt: { value: 'FILE', help: 'the receipt that the old machine gave' },
    ...MACHINE_OPTIONS,
    force: { help: 'go ahead without a proven receipt, and revoke the old license' },
    ...AMENDING,
  },
  run: (options, [given]) =>
    withMailingDesk(options, async (desk) => {
      const receipt = options.receipt === undefined ? undefined : readInput(options.receipt);
      const machine = machineFrom(options);
      const mail = machine.request ?? receipt;
      const move = options.uid === undefined && mail ? await desk.issuing.readMove(mail) : undefined;
      if (!move && (options.uid === undefined) === (options.request === undefined))
        throw usageError('Give one of --uid and --request.');
      const id = given ?? (receipt ? await desk.issuing.checkReceipt(receipt) : move)?.entry.id;
      if (id === undefined) throw usageError("Give --receipt, or the license's id.");
      const [change, signing] = await amendment(desk, id, options);
      const order = { ...change, ...machine, receipt, force: options.force };
      return deliver(desk, await desk.issuing.transfer(order, signing), options, signing);
    }),
});

const takeBack = defineCommand({
  name: 'return',
  summary: 'Take a license back on its receipt, which frees its seat',
  operands: ['RECEIPT'],
  options: { force: { help: 'accept a receipt that cannot be proven' }, json: JSON_OPTION },
  run: ({ force, json }, [file]) =>
    withDesk(async (desk) => {
      const check = await desk.issuing.acceptReceipt({ receipt: readInput(file), force });
      if (json) printJson(check);
      else print(`Took back ${check.entry.id}. ${check.message}`);
      for (const { message } of check.notices) note(`Note: ${message}`);
    }),
});

const revoke = defineCommand({
  name: 'revoke',
  summary: 'Put a license on the next revocation list',
  operands: ['ID'],
  options: {
    reason: { value: 'TEXT', help: "a note for the license's history" },
    'free-seat': { help: 'give its seat back to its order' },
    json: JSON_OPTION,
  },
  run: ({ reason, 'free-seat': freeSeat, json }, [id]) =>
    withDesk(async (desk) => {
      const entry = await desk.issuing.revoke({ id, reason, freeSeat });
      if (json) printJson(entry);
      else print(`Revoked ${entry.id}.`);
      note(`It works until its machine has a new list: ${publishCommand(entry.product)}`);
      const successor = entry.activeSuccessor;
      if (successor) note(`The license that replaced it keeps working. To end that too: keyseal revoke ${successor}`);
    }),
});

const resend = defineCommand({
  name: 'resend',
  summary: 'Print a recorded license again',
  operands: ['ID'],
  options: { 'secret-file': SECRET_OPTION, ...OUTPUT_OPTIONS },
  run: (options, [id]) =>
    withMailingDesk(options, async (desk) => {
      const signing = signingFrom(options);
      return deliver(desk, await desk.issuing.resend(id, signing), { ...options, again: true }, signing);
    }),
});

export const lifecycleCommands = [renew, upgrade, transfer, takeBack, revoke, resend];
