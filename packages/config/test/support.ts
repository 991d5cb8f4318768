import { createSigner } from '@keyseal/licensing/issuing';
import { createPrivateKey, createPublicKey, generateKeyPairSync } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { signConfig } from '../src/authoring.js';
import { rsaProvider, verifyConfig } from '../src/index.js';

export const fixture = (name) => join(import.meta.dirname, 'fixtures', name);

export const privateKey = createPrivateKey(readFileSync(fixture('key.pem')));
export const publicKey = createPublicKey(privateKey);
export const signer = createSigner({ privateKey, publicKey });
export const trust = { certificates: [publicKey] };
export const rsa = rsaProvider({ privateKey });
export const SECRET = 'a-feature-secret-of-some-length';

let other;
export const stranger = () => (other ??= generateKeyPairSync('rsa', { modulusLength: 2048 }));

export const ORDERS = 'Data Source=db.example.test;User ID=app;Password=größe';
export const APP_CONFIG = `<?xml version="1.0" encoding="utf-8"?>
<configuration>
  <!-- Ask before changing. -->
  <appSettings>
    <add key="Endpoint" value="https://api.example.test" />
  </appSettings>
  <connectionStrings>
    <add name="Orders" connectionString="${ORDERS}" providerName="System.Data.SqlClient" />
  </connectionStrings>
</configuration>
`;

export const configWith = (body) => `<configuration>${body}</configuration>`;
export const signed = async (content, options) => (await signConfig(content, signer, options)).content;
export const reasonOf = (content, options) => verifyConfig(content, { ...trust, ...options }).reason;
export const coded = (code) => expect.objectContaining({ code });

/** A scratch folder with these files. Gives a function from a name to its path. */
export function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name = '.') => join(folder, name);
}

/** Stands in for a key store, which plain Node on Linux does not have. */
export const keyStore = {
  name: 'test-store',
  protect: async (plain) => plain.map((byte) => byte ^ 0x5a),
  unprotect: async (stored) => stored.map((byte) => byte ^ 0x5a),
};
