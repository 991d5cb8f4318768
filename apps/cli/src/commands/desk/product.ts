import { isKeysealError, quote } from '@keyseal/core';
import { writeFileAtomic } from '@keyseal/core/files';
import { defineProduct, formatProductFile, productName } from '@keyseal/licensing';
import { deriveProduct } from '@keyseal/licensing/issuing';
import { defineCommand, usageError } from '../../framework/command.js';
import { note, print, printJson } from '../../framework/io.js';
import { ask } from '../../framework/question.js';
import { JSON_OPTION, readProduct } from '../../inputs.js';
import { requireOtherFile } from '../../outputs.js';
import { readLicenseFiles } from './license-files.js';
import { noteProductCopies, withDesk } from './session.js';
import { plainLine, printList } from './table.js';

const OUT = { value: 'FILE', help: 'write to this file instead of printing' } as const;

async function output(text: string, out: string | undefined): Promise<void> {
  if (out === undefined || out === '-') print(text.trimEnd());
  else await writeFileAtomic(out, text);
}

const list = defineCommand({
  name: 'product list',
  summary: 'List the saved products',
  options: { json: JSON_OPTION },
  run: ({ json }) =>
    withDesk(async (desk) => {
      await noteProductCopies(desk);
      printList(await desk.products.list(), json, ['App name', 'Name', 'Class', 'Fields'], (product) => [
        product.appName,
        productName(product),
        product.licenseClass,
        Object.keys(product.fields).join(', '),
      ]);
    }),
});

const importFile = defineCommand({
  name: 'product import',
  summary: 'Save a product file, or update the product of its app name',
  operands: ['FILE'],
  options: { force: { help: "accept changes that break issued licenses, or undo a colleague's" } },
  run: ({ force }, [file]) =>
    withDesk(async (desk) => note(`Saved ${(await desk.products.save(readProduct(file), { force })).appName}.`)),
});

const exportFile = defineCommand({
  name: 'product export',
  summary: "Print a saved product's file",
  operands: ['APP'],
  options: { out: OUT },
  run: ({ out }, [app]) => withDesk(async (desk) => output(await desk.products.export(app), out)),
});

const derive = defineCommand({
  name: 'product derive',
  summary: 'Print a product file that fits existing licenses',
  details:
    'Give as many licenses as you have, or their folder: the types are worked out from the values. Read the notes that it prints.',
  operands: ['LICENSE...'],
  options: { app: { value: 'NAME', help: 'the app name, exactly as the app passes it for the UID' }, out: OUT },
  async run({ app, out }, paths) {
    const files = readLicenseFiles(paths);
    if (out !== undefined)
      requireOtherFile(
        out,
        files.map(({ name }) => name),
      );
    const { product, notes } = deriveProduct({ files, appName: app });
    if (product.appName === '') throw usageError('A QLicense license does not name its app. Give --app NAME.');
    await output(formatProductFile(defineProduct(product)), out);
    for (const message of notes) note(plainLine(`Note: ${message}`));
  },
});

const snippet = defineCommand({
  name: 'product snippet',
  summary: "Print the code that verifies a saved product's licenses",
  operands: ['APP'],
  options: { out: OUT },
  run: ({ out }, [app]) => withDesk(async (desk) => output(await desk.products.snippet(app), out)),
});

const remove = defineCommand({
  name: 'product remove',
  summary: 'Forget a saved product; its licenses and keys stay',
  details: 'It says how many licenses and orders the product has. At a terminal, it asks first if there are any.',
  operands: ['APP'],
  options: { yes: { help: 'do not ask' } },
  run: ({ yes }, [app]) =>
    withDesk(async ({ products }) => {
      const { appName } = await products.get(app);
      const use = await products.use(appName).catch((error: unknown) => {
        if (!isKeysealError(error)) throw error;
        note(`Its licenses cannot be counted. ${error.message}`);
      });
      const isUsed = !use || use.licenses + use.orders > 0;
      if (use)
        note(
          `${appName} has ${counted(use.licenses, 'license')} (${use.activeLicenses} active) and ${counted(use.orders, 'order')}.`,
        );
      if (use && isUsed) note('They stay in the ledger, but nobody can renew or activate them without the product.');
      if (isUsed && !yes && process.stdin.isTTY && !/^y/i.test(await ask(`Remove ${appName}? (y/n)`, 'n')))
        throw usageError('Nothing was removed.');
      await products.remove(appName);
      note(`Removed ${appName}. Importing its file, or restoring a backup, brings it back.`);
    }),
});

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

const versions = defineCommand({
  name: 'product versions',
  summary: "Compare the versions that were set aside, such as a colleague's, and choose",
  options: {
    take: { value: 'ID', help: 'make that version the saved product' },
    drop: { value: 'ID', help: 'keep the saved product, and stop mentioning that version' },
    show: { value: 'ID', help: 'print its product file, to merge the two by hand' },
    json: JSON_OPTION,
  },
  run: ({ take, drop, show, json }) =>
    withDesk(async ({ products }) => {
      if ([take, drop, show].filter((id) => id !== undefined).length > 1)
        throw usageError('Give only one of --take, --drop and --show.');
      const chosen = take ?? drop;
      if (chosen !== undefined) await products.settle({ id: chosen, take: take !== undefined });
      const copies = await products.copies();
      if (show !== undefined) {
        const copy = copies.find(({ id }) => id === show);
        if (!copy) throw usageError(`No version ${quote(show)} is set aside. Run keyseal product versions.`);
        return output(formatProductFile(copy.product), undefined);
      }
      if (json) return printJson(copies);
      for (const { id, product, savedBy, savedAt, differences } of copies) {
        print(plainLine(`${id}  ${productName(product)}, from ${savedBy || 'a backup'}, ${savedAt.slice(0, 10)}`));
        for (const difference of differences) print(`  ${plainLine(difference)}`);
      }
      note(copies.length > 0 ? 'Choose with --take ID or --drop ID.' : 'No version is set aside.');
    }),
});

export const productCommands = [list, importFile, exportFile, derive, snippet, versions, remove];
