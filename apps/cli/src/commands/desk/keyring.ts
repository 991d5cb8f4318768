import { writeFileAtomic } from '@keyseal/core/files';
import type { Desk, KeyInfo } from '@keyseal/desk';
import { openKey } from '@keyseal/licensing/issuing';
import { ALGORITHM_OPTION, algorithmNamed } from '../../algorithm.js';
import { defineCommand } from '../../framework/command.js';
import { note, print } from '../../framework/io.js';
import { readPassword } from '../../framework/password.js';
import { JSON_OPTION } from '../../inputs.js';
import { withKeyFile } from '../../key-file.js';
import { appNameFrom, askPassword, OPTIONAL_PRODUCT, PRODUCT, productFrom, withDesk } from './session.js';
import { printList } from './table.js';

const PRODUCTS = { value: 'FILE', multiple: true, help: 'a product whose active key it becomes' } as const;
const THUMBPRINT = { value: 'HEX', help: 'chooses among several keys' } as const;
const NEW_PASSWORD = { confirm: true, variable: 'KEYSEAL_NEW_PASSWORD' };

async function appNames(desk: Desk, given: readonly string[]): Promise<string[]> {
  const products = await Promise.all(given.map((product) => productFrom(desk, product)));
  for (const product of products) await desk.products.remember(product);
  return products.map(({ appName }) => appName);
}

function remindOfBackup({ thumbprint, token, backedUpAt }: KeyInfo): void {
  if (!token && !backedUpAt) note(`This key has no backup yet: keyseal keyring export ${thumbprint} --pfx --out FILE`);
}

async function announce(desk: Desk, key: KeyInfo): Promise<void> {
  const { thumbprint, products, token } = key;
  print(thumbprint);
  remindOfBackup(key);
  if (products.length === 0) note(`No product uses it yet: keyseal keyring activate ${thumbprint} --product FILE`);
  if (!token && (await desk.keyring.status()).emptyPassword)
    note('The keyring has an empty password. Set one: keyseal keyring password');
}

const list = defineCommand({
  name: 'keyring list',
  summary: 'List the signing keys',
  options: { json: JSON_OPTION },
  run: ({ json }) =>
    withDesk(async (desk) => {
      const { keys } = await desk.keyring.status();
      printList(keys, json, ['Thumbprint', 'Name', 'Kind', 'Token', 'Products'], (key) => [
        key.thumbprint,
        key.name,
        `${key.algorithm} ${key.bits}`,
        key.token?.label,
        key.products.map(({ product, state }) => `${product} (${state})`).join(', '),
      ]);
      keys.forEach(remindOfBackup);
    }),
});

const create = defineCommand({
  name: 'keyring create',
  summary: 'Make a signing key in the keyring, and print its thumbprint',
  options: {
    name: { value: 'NAME', required: true, help: "the certificate's name" },
    product: PRODUCTS,
    algorithm: ALGORITHM_OPTION,
  },
  run: ({ name, product, algorithm: typed }) =>
    withDesk(async (desk) => {
      const algorithm = algorithmNamed(typed);
      const products = await appNames(desk, product);
      await announce(desk, await desk.keyring.createKey({ name, products, algorithm }));
    }),
});

const add = defineCommand({
  name: 'keyring add',
  summary: 'Add the key of a PFX or PEM file, and print its thumbprint',
  details:
    "The first key's password becomes the keyring's. Where the two differ, KEYSEAL_KEYRING_PASSWORD gives the keyring's.",
  operands: ['PFX'],
  options: { product: PRODUCTS, thumbprint: THUMBPRINT },
  run: ({ product, thumbprint }, [file]) =>
    withDesk(async (desk) => {
      const products = await appNames(desk, product);
      let typed: string | undefined;
      const password = async (): Promise<string> =>
        (typed = await readPassword({ prompt: `The password for ${file}` }));
      const key = await withKeyFile(file, (bytes) => openKey(bytes, { password, thumbprint }));
      const isFirst = (await desk.keyring.status()).state === 'new';
      if (isFirst && typed !== undefined) await desk.keyring.unlock(process.env.KEYSEAL_KEYRING_PASSWORD ?? typed);
      await announce(desk, await desk.keyring.addKey(key, { products }));
    }),
});

const addToken = defineCommand({
  name: 'keyring add-token',
  summary: 'Add a key that stays on a PKCS#11 token',
  details: 'The PIN comes from KEYSEAL_PIN or a prompt, now and for each signing. It is never stored.',
  options: {
    module: { value: 'FILE', required: true, help: "the token's PKCS#11 library" },
    token: { value: 'LABEL', help: 'chooses among several tokens' },
    thumbprint: THUMBPRINT,
    product: PRODUCTS,
  },
  run: ({ product, ...where }) =>
    withDesk(async (desk) => {
      const products = await appNames(desk, product);
      const pin = await askPassword({ kind: 'token', label: where.token ?? 'the token' });
      await announce(desk, await desk.keyring.addTokenKey({ ...where, pin, products }));
    }),
});

const activate = defineCommand({
  name: 'keyring activate',
  summary: "Make a key a product's active one, which retires the one before",
  operands: ['THUMBPRINT'],
  options: { product: PRODUCT },
  run: (options, [thumbprint]) =>
    withDesk(async (desk) => {
      for (const product of await appNames(desk, [options.product]))
        await desk.keyring.activate({ thumbprint, product });
    }),
});

const retire = defineCommand({
  name: 'keyring retire',
  summary: 'Stop a key from signing; its licenses stay valid',
  operands: ['THUMBPRINT'],
  options: { product: OPTIONAL_PRODUCT },
  run: ({ product }, [thumbprint]) =>
    withDesk(async (desk) => desk.keyring.retire({ thumbprint, product: await appNameFrom(desk, product) })),
});

const remove = defineCommand({
  name: 'keyring remove',
  summary: 'Delete a retired key for good',
  operands: ['THUMBPRINT'],
  options: {},
  run: (_options, [thumbprint]) => withDesk((desk) => desk.keyring.remove(thumbprint)),
});

const exportKey = defineCommand({
  name: 'keyring export',
  summary: "Write a key's certificate, or a PFX backup of the key; never overwrites",
  details: "The PFX's password comes from KEYSEAL_NEW_PASSWORD or a prompt.",
  operands: ['THUMBPRINT'],
  options: {
    out: { value: 'FILE', required: true, help: 'the file to write' },
    pfx: { help: 'the private key, instead of the certificate' },
    legacy: { help: 'with --pfx: Triple DES, for Mono and old Windows' },
  },
  run: ({ out, pfx, legacy }, [thumbprint]) =>
    withDesk(async ({ keyring }) => {
      let file = await keyring.exportCertificate(thumbprint);
      if (pfx) {
        const password = await readPassword({ prompt: `A password for ${out}`, ...NEW_PASSWORD });
        file = await keyring.exportPfx({ thumbprint, password, legacy });
      }
      await writeFileAtomic(out, file.bytes, { exclusive: true, mode: pfx ? 0o600 : undefined });
      if (pfx) await keyring.noteBackup(thumbprint);
      note(`Wrote ${out}.`);
    }),
});

const password = defineCommand({
  name: 'keyring password',
  summary: "Change the keyring's password",
  details: 'The new one comes from KEYSEAL_NEW_PASSWORD or a prompt.',
  options: {},
  run: () =>
    withDesk(async ({ keyring }) => {
      const { state, emptyPassword } = await keyring.status();
      if (state === 'locked' && !emptyPassword) await keyring.unlock(await askPassword({ kind: 'keyring' }));
      await keyring.setPassword(await readPassword({ prompt: 'The new password', ...NEW_PASSWORD }));
    }),
});

export const keyringCommands = [list, create, add, addToken, activate, retire, remove, exportKey, password];
