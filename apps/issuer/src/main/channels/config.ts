import {
  CONFIG_LIMIT,
  openStoredKey,
  passphraseProvider,
  protectConfigFile,
  readConfig,
  rsaProvider,
  secretProvider,
  setConfigFileValue,
  systemProvider,
  unprotectConfigFile,
  verifyConfig,
} from '@keyseal/config';
import type { Content, SectionProvider, StoredKey } from '@keyseal/config';
import { signConfigFile, signingKeyWarning } from '@keyseal/config/authoring';
import { isKeysealError, KeysealError } from '@keyseal/core';
import { readLimited } from '@keyseal/core/files';
import { KEY_FILE_LIMIT } from '@keyseal/core/keys';
import { protectorOfFile, systemProtector } from '@keyseal/core/protection';
import { channel } from '@keyseal/electron/shell';
import { readPublicKey } from '@keyseal/licensing';
import type { PublicKeyInfo } from '@keyseal/licensing';
import { openKey } from '@keyseal/licensing/issuing';
import { dirname } from 'node:path';
import * as v from 'valibot';
import { chooseTarget } from '../picks.js';
import { flag, line, lines, pasted, pick, secretName } from '../schemas.js';
import { defineChannels } from '../services.js';
import type { Services } from '../services.js';
import { trustedCertificates } from './shipped-files.js';

const opener = v.variant('kind', [
  v.strictObject({ kind: v.literal('certificate'), file: pick, dotnet: flag }),
  v.strictObject({ kind: v.literal('key'), file: pick, password: line }),
  v.strictObject({ kind: v.literal('passphrase'), passphrase: line }),
  v.strictObject({ kind: v.literal('secret'), name: secretName }),
  v.strictObject({ kind: v.literal('system'), machine: flag, dotnet: flag }),
]);

/** A configuration file, and a further folder that it may read from. */
const target = { file: pick, folder: v.optional(pick) };

/** What encrypts or opens a section. */
export type Opener = v.InferOutput<typeof opener>;

export const configChannels = defineChannels((services) => {
  const { desk, picks } = services;
  const pathOf = (file: string): string => picks.path('config', file);
  const allowed = ({ folder }: { folder?: string | undefined }): string | undefined =>
    folder && picks.path('configFolder', folder);
  return {
    readConfig: channel(v.strictObject({ ...target, certificate: v.optional(pick) }), async (job) => {
      const { content, folder } = sourceAt(pathOf(job.file));
      const folders = { folder, allowFolder: allowed(job) };
      const config = readConfig(content, folders);
      const certificates = await trustedCertificates(services, job.certificate);
      const checkable = config.hasSignature && certificates.length > 0;
      return {
        path: pathOf(job.file),
        sections: config.sections(),
        hasSignature: config.hasSignature,
        verdict: checkable ? verifyConfig(content, { certificates, ...folders }) : undefined,
        outside: await config.entries('appSettings').then(() => undefined, outsideCause),
        hasDpapi: (await systemProtector()).name === 'dpapi',
      };
    }),
    /** Throws if the file is no certificate, so that the page can go on with what it shows. */
    checkCertificate: channel(pick, (file) => void publicKeyAt(picks.path('certificate', file))),
    signConfig: channel(v.strictObject({ ...target, thumbprint: line, sections: v.optional(lines) }), (job) =>
      desk.keyring.withSigner(job.thumbprint, (signer) =>
        signConfigFile(pathOf(job.file), signer, {
          sections: job.sections ?? 'whole',
          allowFolder: allowed(job),
        }).catch(askForFolder),
      ),
    ),
    encryptionKeyWarning: channel(v.strictObject({ file: pick, certificate: pick }), async (job) => {
      const path = picks.path('certificate', job.certificate);
      const { certificate, publicKey } = publicKeyAt(path);
      const signsLicenses = await desk.keyring.isSigningKey(publicKey);
      return signingKeyWarning(certificate ?? publicKey, { path, signsLicenses, config: sourceAt(pathOf(job.file)) });
    }),
    protectSection: channel(
      v.strictObject({ ...target, section: line, opener, copy: flag }),
      async (job, { window }) => {
        const path = pathOf(job.file);
        const provider = await providerFor(services, job.opener);
        const out = job.copy
          ? await chooseTarget(window, { title: 'Save the protected copy', defaultPath: dirname(path) })
          : path;
        if (out === undefined) return undefined;
        const { warnings } = await protectConfigFile(path, job.section, provider, { out, allowFolder: allowed(job) });
        return { warnings, copy: out === path ? undefined : picks.add('config', out) };
      },
    ),
    unprotectSection: channel(v.strictObject({ ...target, section: line, opener }), async (job) =>
      unprotectConfigFile(pathOf(job.file), job.section, {
        providers: [await providerFor(services, job.opener)],
        allowFolder: allowed(job),
      }),
    ),
    setConfigValue: channel(
      v.strictObject({ ...target, path: line, value: pasted, opener: v.optional(opener) }),
      async (job) => {
        const providers = job.opener && [await providerFor(services, job.opener)];
        return setConfigFileValue(pathOf(job.file), job.path, job.value, {
          providers,
          allowFolder: allowed(job),
        }).catch(askForFolder);
      },
    ),
  };
});

/** Names the file that lies outside. The library's advice is left off: it names a flag, and here there is a button. */
function outsideCause(error: unknown): string | undefined {
  return isKeysealError(error, 'outside-folder') ? /^(.*) Allow a folder /.exec(error.message)?.[1] : undefined;
}

function askForFolder(error: unknown): never {
  const cause = outsideCause(error);
  if (!cause) throw error;
  throw new KeysealError('outside-folder', `${cause} Close this dialog and choose "Allow a folder…".`);
}

function sourceAt(path: string): { content: Content; folder: string } {
  return { content: readLimited(path, CONFIG_LIMIT), folder: dirname(path) };
}

function publicKeyAt(path: string): PublicKeyInfo {
  return readPublicKey(readLimited(path, KEY_FILE_LIMIT));
}

async function providerFor({ desk, picks }: Services, chosen: Opener): Promise<SectionProvider> {
  switch (chosen.kind) {
    case 'certificate':
      return rsaProvider({
        publicKey: publicKeyAt(picks.path('certificate', chosen.file)).publicKey,
        dotnet: chosen.dotnet,
      });
    case 'key':
      return rsaProvider({ privateKey: await privateKeyAt(picks.path('key', chosen.file), chosen.password) });
    case 'passphrase':
      return passphraseProvider(chosen.passphrase);
    case 'secret':
      return secretProvider(await desk.secrets.openAll(chosen.name));
    case 'system':
      return systemProvider(undefined, { scope: chosen.machine ? 'machine' : 'user', dotnet: chosen.dotnet });
  }
}

function privateKeyAt(path: string, password: string): Promise<StoredKey> {
  return protectorOfFile(path) ? openStoredKey(path) : openKey(readLimited(path, KEY_FILE_LIMIT), { password });
}
