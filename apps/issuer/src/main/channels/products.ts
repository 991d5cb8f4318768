import { readLimited, readUpTo } from '@keyseal/core/files';
import { licenseFilesAt } from '@keyseal/desk';
import type { Desk } from '@keyseal/desk';
import { channel, chooseFile, saveFile } from '@keyseal/electron/shell';
import { MAX_TEXT_LENGTH, parseProductFile } from '@keyseal/licensing';
import { deriveProduct } from '@keyseal/licensing/issuing';
import { clipboard } from 'electron';
import { basename } from 'node:path';
import * as v from 'valibot';
import { chooseTarget, only } from '../picks.js';
import { flag, line, maybeLine, nothing, pasted, pick, product } from '../schemas.js';
import { defineChannels } from '../services.js';

const PRODUCT_FILES = only('Product files', 'json');

export const productChannels = defineChannels(({ desk, picks }) => ({
  openProductFile: channel(nothing, async (_, { window }) => {
    const path = await chooseFile(window, { title: 'Import a product file', ...PRODUCT_FILES });
    return path === undefined ? undefined : parseProductFile(readLimited(path));
  }),
  deriveProduct: channel(
    v.strictObject({ license: pasted, folder: v.optional(pick), appName: line }),
    ({ license, folder, appName }) => {
      const paths = folder ? licenseFilesAt(picks.path('licenses', folder)) : [];
      const files = paths.map((path) => ({ name: basename(path), content: readUpTo(path, MAX_TEXT_LENGTH) }));
      const typed = license.trim() ? [{ name: 'The pasted text', content: license }] : [];
      return deriveProduct({ files: [...typed, ...files], appName });
    },
  ),
  /** Gives the warnings that kept it from saving. */
  saveProduct: channel(
    v.strictObject({ product, replaces: maybeLine, force: flag, basedOn: v.optional(product) }),
    async ({ product, ...options }) => {
      const warnings = options.force ? [] : await desk.products.warnings(product, options);
      if (warnings.length > 0) return warnings;
      await desk.products.save(product, options);
      await assignOnlyKey(desk, product.appName);
      return [];
    },
  ),
  removeProduct: channel(line, (appName) => desk.products.remove(appName)),
  exportProduct: channel(line, async (appName, { window }) =>
    saveFile(window, await desk.products.export(appName), { defaultPath: 'product.json', ...PRODUCT_FILES }),
  ),
  copySnippet: channel(line, async (appName) => clipboard.writeText(await desk.products.snippet(appName))),
  saveModule: channel(line, async (appName, { window }) => {
    const file = await chooseTarget(window, {
      title: "Save the module in your app's source folder",
      defaultPath: 'keyseal.ts',
      filters: [
        { name: 'TypeScript', extensions: ['ts'] },
        { name: 'JavaScript', extensions: ['js', 'mjs', 'cjs'] },
      ],
    });
    if (file !== undefined) await desk.embedding.write({ product: appName, file });
    return file;
  }),
}));

/** Most vendors have one key, and should not have to assign it. A key that was ever retired is left alone. */
async function assignOnlyKey({ keyring }: Desk, product: string): Promise<void> {
  const [key, ...others] = (await keyring.status()).keys;
  if (!key || others.length > 0 || key.products.some(({ state }) => state === 'retired')) return;
  await keyring.activate({ thumbprint: key.thumbprint, product });
}
