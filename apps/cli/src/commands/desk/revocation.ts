import { isKeysealError, KeysealError } from '@keyseal/core';
import { writeFileAtomic } from '@keyseal/core/files';
import type { PublishedList } from '@keyseal/desk';
import { defineCommand, usageError } from '../../framework/command.js';
import { note, print, printJson, readInput } from '../../framework/io.js';
import { JSON_OPTION, readCertificates } from '../../inputs.js';
import { publishCommand } from './hints.js';
import { KEY_OPTIONS, signingFrom } from './license-options.js';
import { EXTRA_CERTIFICATES, PRODUCT, productFrom, wholeNumber, withDesk } from './session.js';

const OUTPUT = {
  out: { value: 'FILE', help: 'write the list to this file instead of printing it' },
  json: JSON_OPTION,
} as const;

async function output(list: PublishedList, { out, json }: { out?: string; json: boolean }): Promise<void> {
  if (out !== undefined && out !== '-') await writeFileAtomic(out, list.text);
  else if (!json) print(list.text);
  if (json) printJson(list);
  note(`Revocation list ${list.number} of ${list.product}. Revoked licenses: ${list.count}.`);
}

function withFlags(error: unknown): never {
  if (!isKeysealError(error) || error.code !== 'last-list-needed') throw error;
  throw new KeysealError(error.code, `${error.message} That is --after FILE, or --none-since.`, { cause: error });
}

const publish = defineCommand({
  name: 'revocation publish',
  summary: "Sign the next numbered list of a product's revoked licenses",
  options: {
    product: PRODUCT,
    number: { value: 'N', help: "the list's number; default: one above the latest" },
    'skip-expired': { help: 'leave out licenses that have expired anyway' },
    after: { value: 'FILE', help: 'the list that was published last, if this ledger may lack it, as after a restore' },
    cert: EXTRA_CERTIFICATES,
    'none-since': { help: 'confirm that no list was published after the backup that was restored' },
    ...KEY_OPTIONS,
    ...OUTPUT,
  },
  run: (options) =>
    withDesk(async (desk) => {
      const product = await productFrom(desk, options.product);
      const wanted = { product, number: wholeNumber('number', options.number), skipExpired: options['skip-expired'] };
      if (options.after !== undefined) {
        const last = { product, list: readInput(options.after), certificates: readCertificates(options.cert) };
        const { number, added } = await desk.revocations.takeIn(last);
        note(`Took in list ${number}. Revocations that the ledger lacked: ${added}.`);
      } else if (options['none-since']) await desk.revocations.confirmNoneSince(product.appName);
      await output(await desk.revocations.publish(wanted, signingFrom(options)).catch(withFlags), options);
    }),
});

const latest = defineCommand({
  name: 'revocation list',
  summary: 'Print the latest published revocation list again',
  options: { product: PRODUCT, ...OUTPUT },
  run: (options) =>
    withDesk(async (desk) => {
      const { appName } = await productFrom(desk, options.product);
      const { latest: list, unpublished } = await desk.revocations.status(appName);
      if (!list) throw usageError(`No list has been published for this product. Run ${publishCommand(appName)}`);
      await output(list, options);
      if (unpublished > 0) note(`Revoked since: ${unpublished}. Run ${publishCommand(appName)}`);
    }),
});

export const revocationCommands = [publish, latest];
