import { quote } from '@keyseal/core';
import { openDesk } from '@keyseal/desk';
import type { Desk, DeskOptions, PasswordNeed } from '@keyseal/desk';
import type { ProductDefinition } from '@keyseal/licensing';
import { existsSync, statSync } from 'node:fs';
import { usageError } from '../../framework/command.js';
import { note } from '../../framework/io.js';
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
  if (product) await noteOpenQuestions(desk, product.appName);
  if (product) return product;
  const saved = (await desk.products.list()).map(({ appName }) => quote(appName)).join(', ');
  const next = saved ? `The saved products are ${saved}.` : 'No product is saved yet, so give a product file.';
  throw usageError(`There is no file or saved product "${given}". ${next}`);
}

export async function noteProductCopies(desk: Desk, appName?: string): Promise<void> {
  const names = new Set((await desk.products.copies()).map(({ product }) => product.appName));
  for (const name of [...names].filter((other) => other === (appName ?? other)))
    note(`Note: Another version of ${quote(name)} is set aside. Compare and choose: keyseal product versions`);
}

async function noteOpenQuestions(desk: Desk, appName: string): Promise<void> {
  await noteProductCopies(desk, appName);
  // What is wrong with the ledger's place is told by the command that needs it.
  const copyOf = (await desk.settings.ledger().catch(() => undefined))?.copyOf;
  if (!copyOf) return;
  note(
    `Warning: This is a private copy of the team's ledger ${copyOf}, so a seat can be sold twice. Run keyseal ledger connect, or keyseal ledger disconnect to go on alone.`,
  );
}

export async function noteClock(desk: Desk): Promise<void> {
  const warning = await desk.ledger.clockWarning();
  if (warning) note(`Warning: ${warning}`);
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

export function askPassword(need: PasswordNeed, fileFlag?: string): Promise<string> {
  if (need.kind === 'token')
    return readPassword({ prompt: `The PIN of ${quote(need.label)}`, variable: 'KEYSEAL_PIN', fileFlag });
  const variable = 'KEYSEAL_KEYRING_PASSWORD' in process.env ? 'KEYSEAL_KEYRING_PASSWORD' : undefined;
  const confirm = need.kind === 'new-keyring';
  return readPassword({
    prompt: confirm ? 'A password for the new keyring' : "The keyring's password",
    confirm,
    variable,
    fileFlag,
  });
}
