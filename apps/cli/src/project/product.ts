import { isKeysealError, quote } from '@keyseal/core';
import type { Desk, EmbeddedModule, KeyInfo } from '@keyseal/desk';
import { defineProduct } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import { basename } from 'node:path';
import { usageError } from '../framework/command.js';
import { note } from '../framework/io.js';
import { ask } from '../framework/question.js';
import type { Project } from './project.js';

export interface Wishes {
  app: string | undefined;
  /** Ask nothing. */
  yes: boolean;
}

/** The product and its key, made where they are missing. `done` gets a line for each thing that is made. */
export async function ensureProduct(
  desk: Desk,
  project: Project,
  { app, yes }: Wishes,
  done: (line: string) => void,
): Promise<ProductDefinition> {
  const answer = <Result>(question: string, suggestion: string, take: (typed: string) => Result): Promise<Result> => {
    if (yes) return Promise.resolve(take(suggestion));
    if (!process.stdin.isTTY) {
      throw usageError('init has questions, and there is no terminal. Add --yes to take the defaults.');
    }
    return untilRight(async () => take(await ask(question, suggestion)), 'bad-product');
  };
  const appName =
    app ??
    (await answer(
      "The product's name, which can never change",
      suggestedName(project),
      (name) => newProduct(name, '').appName,
    ));
  const saved = await desk.products.find(appName);
  const product =
    saved ?? (await answer('Its paid features, with commas between them', 'Pro', (list) => newProduct(appName, list)));

  // The key comes first, so that a wrong password leaves nothing behind.
  if (!(await desk.keyring.activeKey(appName))) {
    const { state, emptyPassword } = await desk.keyring.status();
    const given = 'KEYSEAL_PASSWORD' in process.env || 'KEYSEAL_KEYRING_PASSWORD' in process.env;
    if (yes && !given && !emptyPassword) {
      const which = state === 'new' ? 'a password for the new key' : "your keyring's password";
      throw usageError(`--yes asks nothing, so set KEYSEAL_PASSWORD to ${which}.`);
    }
    const create = (): Promise<KeyInfo> => desk.keyring.createKey({ name: appName, products: [appName] });
    const { thumbprint } = await (given ? create() : untilRight(create, 'wrong-password'));
    done(`Made the signing key ${thumbprint} in the keyring, in ${desk.home}.`);
    if ((await desk.keyring.status()).emptyPassword)
      note('The password is empty: anyone who gets the keyring can issue licenses.');
  }
  if (!saved) await desk.products.save(product);
  const features = featuresOf(product);
  const offer =
    features.length > 0 ? `Its features, as your code names them: ${features.join(', ')}.` : 'It has no features.';
  done(`${saved ? 'Took the saved' : 'Made the'} product ${quote(appName)}. ${offer}`);
  return product;
}

export function featuresOf({ fields }: ProductDefinition): string[] {
  return Object.keys(fields).filter((name) => fields[name]?.type === 'boolean');
}

/** A slip at one question must not cost the answers before it. */
async function untilRight<Result>(attempt: () => Promise<Result>, code: string): Promise<Result> {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!isKeysealError(error, code)) throw error;
      note(error.message);
    }
  }
}

/** Whether this desk could write the app's module again. A colleague's clone of the app has a module, but no key. */
export async function isOurs(desk: Desk, { appName, thumbprints }: EmbeddedModule): Promise<boolean> {
  const { keys } = await desk.keyring.status();
  const ours = keys.filter(({ products }) => products.some(({ product }) => product === appName));
  const hasEveryKey = thumbprints.every((thumbprint) => ours.some((key) => key.thumbprint === thumbprint));
  return hasEveryKey && (await desk.products.find(appName)) !== undefined;
}

function suggestedName({ folder, manifest }: Project): string {
  return manifest.productName ?? manifest.name?.replace(/^@.*\//, '') ?? basename(folder);
}

function newProduct(appName: string, features: string): ProductDefinition {
  const labels = features.split(/[,;，]/).flatMap((label) => label.trim() || []);
  const fields = labels.map((label) => {
    const name = identifier(label);
    return [name, { type: 'boolean', ...(name !== label && { label }) }] as const;
  });
  return defineProduct({ appName, licenseClass: identifier(`${appName} License`), fields: Object.fromEntries(fields) });
}

/** "export to PDF" gives ExportToPDF. */
function identifier(words: string): string {
  const parts = words.normalize('NFKC').match(/[\p{L}\p{Nd}_]+/gu) ?? [];
  const joined = parts.map((part) => (parts.length > 1 ? part.charAt(0).toUpperCase() + part.slice(1) : part)).join('');
  return joined.replace(/^(?=\p{Nd})/u, '_');
}
