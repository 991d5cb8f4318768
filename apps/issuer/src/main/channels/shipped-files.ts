import { ASSET_LIMIT, isSealedAsset, sealAsset, verifyManifestFile } from '@keyseal/config';
import { signManifestFile } from '@keyseal/config/authoring';
import { readLimited } from '@keyseal/core/files';
import { KEY_FILE_LIMIT } from '@keyseal/core/keys';
import { channel, chooseFile, saveFile } from '@keyseal/electron/shell';
import { KeysealError } from '@keyseal/licensing';
import { dirname, join } from 'node:path';
import { chooseFiles, chooseTarget, only } from '../picks.js';
import { line, nothing, secretName } from '../schemas.js';
import { defineChannels } from '../services.js';
import type { Services } from '../services.js';

const MANIFESTS = only('Manifests', 'manifest');

export const shippedFileChannels = defineChannels((services) => ({
  signManifest: channel(line, (thumbprint, { window }) =>
    services.desk.keyring.withSigner(thumbprint, async (signer) => {
      const paths = await chooseFiles(window, { title: 'Choose the files to sign' });
      if (paths[0] === undefined) return undefined;
      const defaultPath = join(dirname(paths[0]), 'files.manifest');
      const path = await chooseTarget(window, {
        title: 'Save the manifest beside the files',
        defaultPath,
        ...MANIFESTS,
      });
      return path === undefined ? undefined : { path, files: await signManifestFile(path, paths, signer) };
    }),
  ),
  verifyManifest: channel(nothing, async (_, { window }) => {
    const path = await chooseFile(window, { title: 'Verify a manifest', ...MANIFESTS });
    return path === undefined
      ? undefined
      : verifyManifestFile(path, { certificates: await trustedCertificates(services) });
  }),
  sealAsset: channel(secretName, async (name, { window }) => {
    const secret = await services.desk.secrets.open(name);
    const path = await chooseFile(window, { title: 'Choose the file to seal' });
    if (path === undefined) return undefined;
    const asset = readLimited(path, ASSET_LIMIT);
    if (isSealedAsset(asset))
      throw new KeysealError('already-sealed', 'That file is already sealed. Choose the original.');
    return saveFile(window, sealAsset(asset, secret), { defaultPath: `${path}.sealed` });
  }),
}));

/** The chosen certificate, or else those of the keyring. */
export async function trustedCertificates(
  { desk: { keyring }, picks }: Services,
  chosen?: string,
): Promise<Uint8Array[]> {
  if (chosen) return [readLimited(picks.path('certificate', chosen), KEY_FILE_LIMIT)];
  const { keys } = await keyring.status();
  return Promise.all(keys.map(async ({ thumbprint }) => (await keyring.exportCertificate(thumbprint)).bytes));
}
