import { readLimited, writeFileAtomic } from '@keyseal/core/files';
import { formatPem } from '@keyseal/core/keys';
import { formatPublicKey, readPublicKey } from '@keyseal/licensing';
import type { PublicKeyInfo } from '@keyseal/licensing';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn } from '../stored-json.js';
import type { KeyringFile } from './file.js';

export function publicPemOf(key: PublicKeyInfo): string {
  return key.certificate ? formatPem('CERTIFICATE', key.certificate) : formatPublicKey(key, 'pem');
}

/** The public halves of our signing keys: the keyring's, and those of key files that signed without being added. */
export class Certificates {
  constructor(
    private readonly folder: string,
    private readonly keyring: KeyringFile,
  ) {}

  async remember(key: PublicKeyInfo): Promise<void> {
    const path = join(this.folder, `${key.thumbprint}.pem`);
    const known = existsSync(path) || this.keyring.read().keys.some(({ thumbprint }) => thumbprint === key.thumbprint);
    if (!known) await writeFileAtomic(path, publicPemOf(key));
  }

  async all(): Promise<PublicKeyInfo[]> {
    const files = (await namesIn(this.folder, '.pem')).map((name) => readLimited(join(this.folder, name)));
    return [...this.keyring.read().keys.map(({ publicPem }) => publicPem), ...files].map((pem) => readPublicKey(pem));
  }
}
