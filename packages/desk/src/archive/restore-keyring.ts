import { writeFileAtomic } from '@keyseal/core/files';
import { dirname, join } from 'node:path';
import { safeFileName } from '../file-names.js';
import { activeKey } from '../keyring/file.js';
import type { KeyringContent, KeyringFile } from '../keyring/file.js';
import { secretLabel } from '../keyring/vault.js';
import { lackingVersions } from '../keyring/versions.js';
import { formatStored } from '../stored-json.js';
import type { Findings, Labels } from './report.js';

/** Returns where the backup's keyring was put, if it cannot join this desk's. */
export async function restoreKeyring(file: KeyringFile, saved: KeyringContent): Promise<string | undefined> {
  if (await file.change((content) => mergeKeyring(content, saved))) return undefined;
  const path = join(dirname(file.path), safeFileName(['keyring', String(saved.lock?.id)], '.json'));
  await writeFileAtomic(path, formatStored(saved), { mode: 0o600 });
  return path;
}

/** Only the vendor knows which side is the newer one. */
export function keyringFindings(own: KeyringContent, saved: KeyringContent, labels: Labels): Findings {
  const merged = structuredClone(own);
  if (!mergeKeyring(merged, saved)) {
    const keys = saved.keys.map(keyName).join(', ') || 'no key';
    const text = `The backup has another keyring than yours, which stays in use. The backup's, with ${keys}, is saved beside it.`;
    return { comesBack: [], differences: [], warnings: [text] };
  }
  const secretName = ({ product, feature }: KeyringContent['secrets'][number]): string =>
    `The secret of ${labels.field(product, feature)} in ${labels.product(product)}`;
  const otherKeys = saved.keys.flatMap((key) =>
    key.products
      .filter(({ product, state }) => state === 'active' && activeKey(merged, product)?.thumbprint !== key.thumbprint)
      .map(
        ({ product }) =>
          `The backup signs ${labels.product(product)} with ${keyName(key)}, and this desk does not. If that key is the newer one, make it active.`,
      ),
  );
  const otherSecrets = saved.secrets.flatMap((secret) => {
    const ours = own.secrets.find((other) => secretLabel(other) === secretLabel(secret));
    const prints = (ours ? lackingVersions(ours, secret) : []).map(
      ({ fingerprint = 'without a fingerprint' }) => fingerprint,
    );
    const text = `${secretName(secret)} may differ from the backup's. Yours stays the newest, and the backup's (${prints.join(', ')}) is kept beside it, so licenses carry both.`;
    return prints.length > 0 ? [text] : [];
  });
  const keys = merged.keys.slice(own.keys.length).map((key) => {
    const active = key.products.filter(({ state }) => state === 'active').map(({ product }) => labels.product(product));
    return `T${keyName(key).slice(1)}${active.length > 0 ? `, which then signs ${active.join(', ')}` : ''}.`;
  });
  const secrets = merged.secrets.slice(own.secrets.length).map((secret) => `${secretName(secret)}.`);
  const mail = saved.mail && !own.mail ? ['The settings of the mail server.'] : [];
  return { comesBack: [...keys, ...secrets, ...mail], differences: [...otherKeys, ...otherSecrets], warnings: [] };
}

function keyName({ name, thumbprint }: KeyringContent['keys'][number]): string {
  return name ? `the key ${name} (${thumbprint})` : `the key ${thumbprint}`;
}

/** False if the two are encrypted with different data keys. */
function mergeKeyring(content: KeyringContent, saved: KeyringContent): boolean {
  if (content.lock && saved.lock && content.lock.id !== saved.lock.id) return false;
  content.lock ??= saved.lock;
  for (const key of structuredClone(saved.keys)) {
    if (content.keys.some(({ thumbprint }) => thumbprint === key.thumbprint)) continue;
    for (const use of key.products) if (activeKey(content, use.product)) use.state = 'retired';
    content.keys.push(key);
  }
  content.mail ??= saved.mail;
  for (const secret of saved.secrets) {
    const ours = content.secrets.find((other) => secretLabel(other) === secretLabel(secret));
    const lacking = ours ? lackingVersions(ours, secret) : [];
    if (!ours) content.secrets.push(secret);
    else if (lacking.length > 0) ours.earlier = [...(ours.earlier ?? []), ...lacking];
  }
  return true;
}
