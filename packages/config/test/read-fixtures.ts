import { createPublicKey, createPrivateKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as config from '../src/index.js';

const SECRET = 'a-feature-secret-of-some-length';
const store = {
  name: 'test-store',
  protect: async (plain) => plain,
  unprotect: async (stored) => stored.map((byte) => byte ^ 0x5a),
};

/** Opens one file of every stored format. It has no test imports, so that Electron can run it too. */
export async function readFixtures(folder) {
  const path = (name) => join(folder, name);
  const privateKey = createPrivateKey(readFileSync(path('key.pem')));
  const certificates = [createPublicKey(privateKey)];
  const providers = [
    config.rsaProvider({ privateKey }),
    config.passphraseProvider('correct horse'),
    config.secretProvider(SECRET),
    config.systemProvider(store),
  ];
  const open = (name) => config.openConfig(path(name), { certificates, providers });
  const values = {};
  for (const { name } of open('whole-v1.config').sections())
    values[name] = await open('whole-v1.config').get(`${name}/text`);
  const map = await config.openConnectionMap(path('connections-v1.config'), { providers });
  return {
    ...values,
    sections: await open('sections-v1.config').get('appSettings/text'),
    manifest: config.readSignedFile(path('files-v1.manifest'), 'listed.txt', { certificates }).toString(),
    asset: config.openAsset(readFileSync(path('asset-v1.sealed')), SECRET).toString(),
    jwe: await config.decryptSecret(
      readFileSync(path('secret-v1.txt')),
      await config.openStoredKey(path('stored-v1.key'), store),
    ),
    blocks: await config.decryptSecret(readFileSync(path('rsa-blocks.txt')), privateKey),
    map: map.forHost('app01').connection('Orders').driverOptions().password,
    fresh: await config.decryptSecret(await config.encryptSecret('größe', certificates[0]), privateKey),
  };
}
