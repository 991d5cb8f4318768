import { writeFileAtomic } from '@keyseal/core/files';
import { defineProduct, formatProductFile, productName } from '@keyseal/licensing';
import { deriveProduct } from '@keyseal/licensing/issuing';
import { defineCommand, usageError } from '../../framework/command.js';
import { note, print } from '../../framework/io.js';
import { JSON_OPTION, readProduct } from '../../inputs.js';
import { requireOtherFile } from '../../outputs.js';
import { readLicenseFiles } from './license-files.js';
import { withDesk } from './session.js';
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
    withDesk(async (desk) =>
      printList(await desk.products.list(), json, ['App name', 'Name', 'Class', 'Fields'], (product) => [
        product.appName,
        productName(product),
        product.licenseClass,
        Object.keys(product.fields).join(', '),
      ]),
    ),
});

const importFile = defineCommand({
  name: 'product import',
  summary: 'Save a product file, or update the product of its app name',
  operands: ['FILE'],
  options: { force: { help: 'accept changes that break issued licenses' } },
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
  operands: ['APP'],
  options: {},
  run: (_options, [app]) => withDesk(async ({ products }) => products.remove((await products.get(app)).appName)),
});

export const productCommands = [list, importFile, exportFile, derive, snippet, remove];
