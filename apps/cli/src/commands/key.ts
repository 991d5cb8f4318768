import { isKeysealError, KeysealError, quote } from '@keyseal/core';
import { writeFileAtomic } from '@keyseal/core/files';
import { chooseKey, formatPem } from '@keyseal/core/keys';
import { formatPublicKey, readPublicKeys } from '@keyseal/licensing';
import type { PublicKeyInfo } from '@keyseal/licensing';
import { openKey } from '@keyseal/licensing/issuing';
import { defineCommand, usageError } from '../framework/command.js';
import type { Command } from '../framework/command.js';
import { print, printJson, printPairs } from '../framework/io.js';
import { passwordFor, withKeyFile } from '../key-file.js';

const THUMBPRINT = { value: 'HEX', help: 'Choose among several keys in the file' } as const;

const info = defineCommand({
  name: 'key info',
  summary: 'Show the name, algorithm and thumbprint of a key or certificate',
  operands: ['FILE'],
  options: { thumbprint: THUMBPRINT, json: { help: 'Print JSON' } },
  async run(options, [file]) {
    const key = await readAnyKey(file, options.thumbprint);
    const { subject, algorithm, bits, thumbprint } = key;
    const hasPrivateKey = 'privateKey' in key;
    if (options.json) return printJson({ subject, algorithm, bits, thumbprint, hasPrivateKey });
    printPairs([
      ['Name', subject],
      ['Algorithm', algorithm === 'rsa' ? `RSA-${bits}` : 'ECDSA P-256'],
      ['Thumbprint', thumbprint],
      ['Private key', hasPrivateKey ? 'yes: keep this file secret' : 'no'],
    ]);
  },
});

const exportPublic = defineCommand({
  name: 'key export',
  summary: 'Export the public half of a key',
  operands: ['FILE'],
  options: {
    format: { value: 'cer|pem|xml', help: 'The certificate (default), a PEM public key, or RSAKeyValue XML' },
    out: { value: 'FILE', help: 'Write a new file instead of printing; a certificate is then binary (DER)' },
    thumbprint: THUMBPRINT,
  },
  async run({ format = 'cer', out = '-', thumbprint }, [file]) {
    if (format !== 'cer' && format !== 'pem' && format !== 'xml') {
      throw usageError(`There is no format ${quote(format)}. Use --format cer, pem or xml.`);
    }
    const key = await readAnyKey(file, thumbprint);
    const content = format === 'cer' ? certificateOf(key) : formatPublicKey(key, format);
    if (out !== '-') return writeFileAtomic(out, content, { exclusive: true });
    // Always text, because PowerShell's ">" damages binary output.
    print((typeof content === 'string' ? content : formatPem('CERTIFICATE', content)).trimEnd());
  },
});

export const keyCommands: readonly Command[] = [info, exportPublic];

function readAnyKey(path: string, thumbprint: string | undefined): Promise<PublicKeyInfo> {
  return withKeyFile(path, async (bytes) => {
    try {
      return chooseKey(readPublicKeys(bytes), thumbprint, 'the file');
    } catch (error) {
      if (!isKeysealError(error, 'private-key-given')) throw error;
      return openKey(bytes, { password: passwordFor(path), thumbprint });
    }
  });
}

function certificateOf({ certificate }: PublicKeyInfo): Uint8Array {
  if (certificate) return certificate;
  throw new KeysealError(
    'no-certificate',
    'This key has no certificate. Use --format pem, which verifies just as well.',
  );
}
