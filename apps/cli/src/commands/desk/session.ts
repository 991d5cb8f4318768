import { quote } from '@keyseal/core';
import { openDesk } from '@keyseal/desk';
import type { Desk, DeskOptions, PasswordNeed } from '@keyseal/desk';
import type { ProductDefinition } from '@keyseal/licensing';
import { existsSync, statSync } from 'node:fs';
import { usageError } from '../../framework/command.js';
import { readPassword } from '../../framework/password.js';
import { readProduct } from '../../inputs.js';

const PRODUCT_HELP = 'the product file, or the app name of a saved product';
export const PRODUCT = { value: 'FILE', required: true, help: PRODUCT_HELP } as const;
export const OPTIONAL_PRODUCT = { value: 'FILE', help: PRODUCT_HELP } as const;
export const EXTRA_CERTIFICATES = {
  value: 'CER',
  multiple: true,
  help: 'a certificate to trust besides our own keys',
} as const;

export async function withDesk<Result>(
  work: (desk: Desk) => Promise<Result>,
  options: DeskOptions = {},
): Promise<Result> {
  const desk = await openDesk({ ...options, askPassword });
  try {
    return await work(desk);
  } finally {
    await desk.close();
  }
}

export function isProductFile(given: string): boolean {
  return given === '-' || (existsSync(given) && !statSync(given).isDirectory());
}

/** A file of that name wins over a saved product. */
export async function productFrom(desk: Desk, given: string): Promise<ProductDefinition> {
  const product = isProductFile(given) ? readProduct(given) : await desk.products.find(given);
  if (product) return product;
  const saved = (await desk.products.list()).map(({ appName }) => quote(appName)).join(', ');
  const next = saved ? `The saved products are ${saved}.` : 'No product is saved yet, so give a product file.';
  throw usageError(`There is no file or saved product "${given}". ${next}`);
}

export async function appNameFrom(desk: Desk, given: string | undefined): Promise<string | undefined> {
  return given === undefined ? undefined : (await productFrom(desk, given)).appName;
}

export function wholeNumber(flag: string, typed: string | undefined): number | undefined {
  if (typed === undefined) return undefined;
  const digits = typed.normalize('NFKC').trim();
  if (/^\d{1,15}$/.test(digits)) return Number(digits);
  throw usageError(`--${flag} must be a whole number, not ${quote(typed)}.`);
}

export function askPassword(need: PasswordNeed): Promise<string> {
  if (need.kind === 'token')
    return readPassword({ prompt: `The PIN of ${quote(need.label)}`, variable: 'KEYSEAL_PIN' });
  const variable = 'KEYSEAL_KEYRING_PASSWORD' in process.env ? 'KEYSEAL_KEYRING_PASSWORD' : undefined;
  const confirm = need.kind === 'new-keyring';
  return readPassword({
    prompt: confirm ? 'A password for the new keyring' : "The keyring's password",
    confirm,
    variable,
  });
}
