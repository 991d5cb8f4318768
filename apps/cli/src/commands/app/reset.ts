import { quote } from '@keyseal/core';
import { appDataFolder } from '@keyseal/core/files';
import { resetActivation } from '@keyseal/licensing/diagnostics';
import { join } from 'node:path';
import { defineCommand, usageError } from '../../framework/command.js';
import { note, print } from '../../framework/io.js';
import { findModule } from '../../project/module.js';
import { findProject } from '../../project/project.js';
import { OPTIONAL_PRODUCT, productFrom, withDesk } from '../desk/session.js';
import { defaultDataDir } from '../machine.js';

export const resetCommand = defineCommand({
  name: 'reset',
  summary: "Make a development machine forget an app's license and trial",
  details:
    "Close the app, and run this in its folder. It removes the product's stored license, trial, receipts and device\n" +
    'keys, with their copies in the home folder. Your keyring and ledger stay.',
  options: {
    product: { ...OPTIONAL_PRODUCT, help: `${OPTIONAL_PRODUCT.help}; default: that of the app in this folder` },
    'data-dir': { value: 'DIR', multiple: true, help: 'the dataDir, if the app sets its own' },
  },
  async run({ product: named, 'data-dir': given }) {
    const project = findProject(process.cwd());
    const product = await withDesk(async (desk) =>
      named === undefined ? project && findModule(desk, project.folder) : productFrom(desk, named),
    );
    if (!product) throw usageError('No app with a module from "keyseal init" is in this folder. Give --product.');
    const { appName } = product;

    // Electron names userData after the app, or after itself when it is started on a single script.
    const { productName, name } = project?.manifest ?? {};
    const names = new Set([productName, name, appName, 'Electron'].filter((one) => one !== undefined));
    const usual = [...[...names].map((one) => join(appDataFolder(), one, 'keyseal')), defaultDataDir(product)];
    const removed: string[] = [];
    for (const dataDir of [...given, ...usual]) removed.push(...(await resetActivation({ product, dataDir })));

    for (const path of removed) print(`Removed ${path}`);
    if (removed.length === 0) note(`Nothing of ${quote(appName)} was stored in the usual places.`);
    if (given.length === 0) note('If the app sets a dataDir of its own, name it with --data-dir.');
  },
});
