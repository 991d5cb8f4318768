import { writeFileAtomic } from '@keyseal/core/files';
import { readPublicKey } from '@keyseal/licensing';
import { dirname, join } from 'node:path';
import { safeFileName } from '../file-names.js';
import { publicPemOf } from '../keyring/certificates.js';
import { activeKey, checkKeyring, KEYRING_FORMAT } from '../keyring/file.js';
import type { KeyringContent, KeyringFile } from '../keyring/file.js';
import { secretLabel } from '../keyring/vault.js';
import { readsTermsAlike, restateTerms } from '../ledger/restate.js';
import type { Parts } from '../parts.js';
import type { Settings } from '../settings.js';
import { checkFormat, formatStored } from '../stored-json.js';
import { readHead, readPieces, writeBackup } from './backup-file.js';
import { merge } from './merge.js';
import type { CopyResult } from './merge.js';
import { piecesOf } from './pieces.js';
import type { Piece } from './pieces.js';

export interface RestoreResult extends CopyResult {
  /** Products that the desk lacked. */
  products: number;
  /** Set when the desk has another keyring, which stays in use: where the backup's was put. */
  keyringSetAside?: string;
  /** Set when the backup has another active key or secret than this desk, which keeps its own: one sentence each. */
  differences?: string[];
}

export async function backUp(parts: Parts, settings: Settings, path: string): Promise<{ licenses: number }> {
  const head = {
    createdAt: new Date().toISOString(),
    preferences: await settings.get(),
    products: await parts.products.list(),
    removed: parts.products.removals.all(),
    keyring: parts.vault.file.read(),
    certificates: (await parts.certificates.all()).map(publicPemOf),
  };
  let licenses = 0;
  async function* counted(pieces: AsyncIterable<Piece>): AsyncGenerator<Piece> {
    for await (const piece of pieces) {
      if (piece.table === 'licenses') licenses += piece.rows.length;
      yield piece;
    }
  }
  await parts.store.snapshot(({ db }) => writeBackup(path, head, counted(piecesOf(db))));
  return { licenses };
}

export async function restore(parts: Parts, settings: Settings, path: string): Promise<RestoreResult> {
  const head = await readHead(path);
  const keyring = checkKeyring(checkFormat<KeyringContent>(head.keyring, KEYRING_FORMAT, path), path);
  const isNewDesk = (await parts.products.list()).length === 0 && !parts.vault.file.read().lock;
  const remapped = (await parts.products.list()).filter(
    (own) => !readsTermsAlike(head.products.find(({ appName }) => appName === own.appName) ?? own, own),
  );
  // The ledger goes first: its transaction ends only once the whole file has proved sound.
  const copied = await parts.store.write(async (session) => {
    const result = await merge(session, readPieces(path), 'restore');
    for (const product of remapped) await restateTerms(session, product);
    return result;
  });
  let products = 0;
  for (const product of head.products) {
    // An old backup must not bring back a field that was removed since.
    if (await parts.products.find(product.appName)) continue;
    products += Number(await parts.products.remember(product));
    const removed = head.removed?.find(({ appName }) => appName === product.appName);
    if (removed) await parts.products.removals.set(removed);
  }
  const keyringSetAside = await restoreKeyring(parts.vault.file, keyring);
  for (const pem of keyringSetAside ? [] : head.certificates) await parts.certificates.remember(readPublicKey(pem));
  if (isNewDesk) await settings.update(head.preferences);
  if (keyringSetAside) return { ...copied, products, keyringSetAside };
  const differences = differencesOf(parts.vault.file.read(), keyring);
  return { ...copied, products, ...(differences.length > 0 && { differences }) };
}

/** Only the vendor knows which side is the newer one. */
function differencesOf(own: KeyringContent, saved: KeyringContent): string[] {
  const keys = saved.keys.flatMap(({ thumbprint, products }) =>
    products
      .filter(({ product, state }) => state === 'active' && activeKey(own, product)?.thumbprint !== thumbprint)
      .map(
        ({ product }) =>
          `The backup signs ${product} with the key ${thumbprint}, and this desk does not. If that key is the newer one, make it active.`,
      ),
  );
  const secrets = saved.secrets
    .filter(({ encrypted }) => !own.secrets.some((secret) => secret.encrypted === encrypted))
    .map(
      ({ product, feature }) =>
        `The secret of ${feature} in ${product} may differ from the backup's. Yours is kept. If the backup's is the newer one, remove yours and restore again.`,
    );
  return [...keys, ...secrets];
}

async function restoreKeyring(file: KeyringFile, saved: KeyringContent): Promise<string | undefined> {
  if (await file.change((content) => mergeKeyring(content, structuredClone(saved)))) return undefined;
  const path = join(dirname(file.path), safeFileName(['keyring', String(saved.lock?.id)], '.json'));
  await writeFileAtomic(path, formatStored(saved), { mode: 0o600 });
  return path;
}

/** False if the two are encrypted with different data keys. */
function mergeKeyring(content: KeyringContent, saved: KeyringContent): boolean {
  if (content.lock && saved.lock && content.lock.id !== saved.lock.id) return false;
  content.lock ??= saved.lock;
  for (const key of saved.keys) {
    if (content.keys.some(({ thumbprint }) => thumbprint === key.thumbprint)) continue;
    for (const use of key.products) if (activeKey(content, use.product)) use.state = 'retired';
    content.keys.push(key);
  }
  const known = new Set(content.secrets.map(secretLabel));
  content.secrets.push(...saved.secrets.filter((secret) => !known.has(secretLabel(secret))));
  return true;
}
