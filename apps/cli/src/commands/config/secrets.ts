import {
  ASSET_LIMIT,
  createStoredKey,
  decryptSecret,
  encryptSecret,
  generateSecret,
  isSealedAsset,
  openAsset,
  sealAsset,
} from '@keyseal/config';
import type { SecretFormat } from '@keyseal/config';
import { KeysealError, quote } from '@keyseal/core';
import { writeFileAtomic } from '@keyseal/core/files';
import { ownerOnly } from '@keyseal/core/protection';
import { formatPublicKey } from '@keyseal/licensing';
import { defineCommand, usageError } from '../../framework/command.js';
import type { Command } from '../../framework/command.js';
import { note, print, readInput } from '../../framework/io.js';
import { deliver, OWNER_ONLY, readText, requireOneStandardInput } from './files.js';
import { openPrivateKey, readEncryptionKey, readFeatureSecret, SECRET_FILE_OPTION } from './providers.js';

const TEXT_LIMIT = 64 * 1024 * 1024;
const KEY_FORMAT = { value: 'pem|xml', help: "the public half as PEM (default) or as .NET's RSAKeyValue XML" } as const;
const FORMAT = { value: 'jwe|rsa-blocks', help: 'jwe, or the block form of .NET programs' } as const;

const keygen = defineCommand({
  name: 'secret keygen',
  summary: "Create an encryption key under the system's protection, and print its public half",
  options: {
    out: { value: 'FILE', required: true, help: 'the file for the private half; never overwritten' },
    format: KEY_FORMAT,
  },
  async run({ out, format }) {
    const form = keyFormat(format);
    if (out === '-') throw usageError('The private half is never printed. Give --out a file.');
    const key = await createStoredKey(out);
    print(formatPublicKey(key, form).trimEnd());
    const guard =
      key.protector === ownerOnly.name
        ? 'file permissions alone guard it'
        : 'only this user on this machine can open it';
    note(`The private half is in ${out}; ${guard}.`);
  },
});

const exportKey = defineCommand({
  name: 'secret export',
  summary: 'Print the public half of an encryption key',
  operands: ['KEY'],
  options: { format: KEY_FORMAT },
  run: async ({ format }, [key]) => print(formatPublicKey(await openPrivateKey(key), keyFormat(format)).trimEnd()),
});

const encrypt = defineCommand({
  name: 'secret encrypt',
  summary: 'Encrypt a text for the holder of a key',
  details: 'One line end at the end of FILE is not part of the text. The default format is jwe.',
  operands: ['FILE'],
  options: { cert: { value: 'CER', required: true, help: 'an RSA certificate or public key' }, format: FORMAT },
  async run({ cert, format }, [file]) {
    requireOneStandardInput(file, cert);
    print(
      await encryptSecret(readText(file, TEXT_LIMIT), await readEncryptionKey(cert), {
        format: format as SecretFormat,
      }),
    );
  },
});

const decrypt = defineCommand({
  name: 'secret decrypt',
  summary: 'Print an encrypted text',
  operands: ['FILE'],
  options: { key: { value: 'KEY', required: true, help: 'the private key' }, format: FORMAT },
  async run({ key, format }, [file]) {
    requireOneStandardInput(file, key);
    print(
      await decryptSecret(readInput(file, 5 * TEXT_LIMIT), await openPrivateKey(key), {
        format: format as SecretFormat,
      }),
    );
  },
});

const generate = defineCommand({
  name: 'secret generate',
  summary: 'Create a secret for a feature, to seal assets and sections with',
  options: { out: { value: 'FILE', help: 'write a new file for its owner alone, instead of printing' } },
  async run({ out = '-' }) {
    if (out === '-') return print(generateSecret());
    await writeFileAtomic(out, `${generateSecret()}\n`, { exclusive: true, mode: OWNER_ONLY });
    note(`Back up ${out}, and keep it out of the app: licenses carry it there.`);
  },
});

const ASSET_OPTIONS = {
  out: { value: 'FILE', required: true, help: 'the file to write; - is standard output' },
  'secret-file': SECRET_FILE_OPTION,
} as const;

const seal = defineCommand({
  name: 'asset seal',
  summary: "Encrypt a file, so that only a license with the feature's secret opens it",
  operands: ['FILE'],
  options: ASSET_OPTIONS,
  async run({ out, 'secret-file': secretFile }, [file]) {
    requireOneStandardInput(file, secretFile);
    const asset = readInput(file, ASSET_LIMIT);
    if (isSealedAsset(asset)) throw new KeysealError('already-sealed', `${file} is already sealed. Give the original.`);
    await deliver(out, sealAsset(asset, readFeatureSecret(secretFile)));
  },
});

const open = defineCommand({
  name: 'asset open',
  summary: 'Decrypt a sealed file',
  operands: ['FILE'],
  options: ASSET_OPTIONS,
  async run({ out, 'secret-file': secretFile }, [file]) {
    requireOneStandardInput(file, secretFile);
    await deliver(out, openAsset(readInput(file, ASSET_LIMIT + 1024), readFeatureSecret(secretFile)), OWNER_ONLY);
  },
});

export const secretCommands: Command[] = [keygen, exportKey, encrypt, decrypt, generate, seal, open];

function keyFormat(typed = 'pem'): 'pem' | 'xml' {
  if (typed === 'pem' || typed === 'xml') return typed;
  throw usageError(`There is no format ${quote(typed)}. Use --format pem or xml.`);
}
