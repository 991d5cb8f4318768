import { openStoredKey, passphraseProvider, rsaProvider, secretProvider, systemProvider } from '@keyseal/config';
import type { SectionProvider, StoredKey } from '@keyseal/config';
import { signingKeyWarning } from '@keyseal/config/authoring';
import { isKeysealError } from '@keyseal/core';
import { readUpTo } from '@keyseal/core/files';
import { decodeText } from '@keyseal/core/text';
import { readPublicKey } from '@keyseal/licensing';
import type { PublicKeyInput } from '@keyseal/licensing';
import { usageError } from '../../framework/command.js';
import type { OptionValues } from '../../framework/command.js';
import { note } from '../../framework/io.js';
import { readPassword } from '../../framework/password.js';
import { parseInput } from '../../inputs.js';
import { openKeyFile } from '../../key-file.js';
import { withDesk } from '../desk/session.js';
import { readText } from './files.js';
import type { Source } from './files.js';

export const SECRET_FILE_OPTION = {
  value: 'FILE',
  help: "a file with a feature's secret; default: KEYSEAL_SECRET",
} as const;

export const PROTECT_OPTIONS = {
  cert: { value: 'CER', help: 'encrypt for this RSA certificate or public key' },
  passphrase: { help: 'encrypt with a passphrase, from KEYSEAL_PASSPHRASE or a prompt' },
  system: { help: 'encrypt for this Windows user, with DPAPI' },
  machine: { help: 'encrypt for every account on this Windows computer, with DPAPI' },
  secret: { help: "encrypt with a feature's secret, from KEYSEAL_SECRET" },
  'secret-file': { value: 'FILE', help: "encrypt with the feature's secret in this file" },
  dotnet: { help: 'with --cert, --system or --machine: write the form that .NET Framework reads' },
} as const;

export const OPEN_OPTIONS = {
  key: { value: 'KEY', help: 'the private key of a protected section' },
  'secret-file': SECRET_FILE_OPTION,
} as const;

export const OPEN_DETAILS = 'A passphrase comes from KEYSEAL_PASSPHRASE or a prompt.';

export async function protectingProvider(
  options: OptionValues<typeof PROTECT_OPTIONS>,
  config?: Source,
): Promise<SectionProvider> {
  const { cert, dotnet, passphrase, machine, 'secret-file': secretFile } = options;
  const system = options.system || machine;
  const secret = options.secret || secretFile !== undefined;
  if ([cert !== undefined, passphrase, system, secret].filter(Boolean).length !== 1) {
    throw usageError('Give exactly one of --cert CER, --passphrase, --system, --machine and --secret-file FILE.');
  }
  if (cert !== undefined) return rsaProvider({ publicKey: await readEncryptionKey(cert, config), dotnet });
  if (system) return systemProvider(undefined, { scope: machine ? 'machine' : 'user', dotnet });
  if (dotnet) throw usageError('--dotnet goes with --cert, --system or --machine.');
  if (passphrase) return passphraseProvider(() => askPassphrase(true));
  return secretProvider(() => readFeatureSecret(secretFile));
}

/** Nothing is read or asked for until a section needs it. */
export function openingProviders({
  key,
  'secret-file': secretFile,
}: OptionValues<typeof OPEN_OPTIONS>): SectionProvider[] {
  const privateKey = async (): Promise<StoredKey> => {
    if (key === undefined) throw usageError('The section is protected. Give its private key with --key KEY.');
    return openPrivateKey(key);
  };
  let passphrase: Promise<string> | undefined;
  let secret: string | undefined;
  return [
    rsaProvider({ privateKey }),
    passphraseProvider(() => (passphrase ??= askPassphrase(false))),
    secretProvider(() => (secret ??= readFeatureSecret(secretFile))),
    systemProvider(),
  ];
}

/** A key that `secret keygen` stored, or any key file. */
export function openPrivateKey(path: string): Promise<StoredKey> {
  const isStored = path !== '-' && decodeText(readUpTo(path, 0)).includes('"keyseal-protected"');
  return isStored ? openStoredKey(path) : openKeyFile(path);
}

/** Reads the key to encrypt for, and warns if it is one that signs licenses. */
export async function readEncryptionKey(path: string, config?: Source): Promise<PublicKeyInput> {
  const { certificate, publicKey } = parseInput(path, readPublicKey);
  // A warning must not stop a build whose data folder cannot be read.
  const signsLicenses = await withDesk((desk) => desk.keyring.isSigningKey(publicKey)).catch(() => false);
  const warning = signingKeyWarning(certificate ?? publicKey, { path, signsLicenses, config });
  if (warning) note(`Warning: ${warning}`);
  return publicKey;
}

export function readFeatureSecret(path: string | undefined): string {
  try {
    const secret = path === undefined ? process.env.KEYSEAL_SECRET : readText(path);
    if (secret) return secret;
  } catch (error) {
    // The path is not repeated, in case the secret itself was typed there.
    if (!isKeysealError(error, 'file-missing')) throw error;
  }
  throw usageError(
    "The key is a feature's secret. Name a file that holds it with --secret-file, or set KEYSEAL_SECRET.",
  );
}

function askPassphrase(confirm: boolean): Promise<string> {
  return readPassword({ prompt: 'The passphrase', variable: 'KEYSEAL_PASSPHRASE', confirm });
}
