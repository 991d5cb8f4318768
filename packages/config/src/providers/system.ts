import { KeysealError, quote } from '@keyseal/core';
import { ownerOnly, systemProtector } from '@keyseal/core/protection';
import type { DpapiOptions, Protector } from '@keyseal/core/protection';
import { escapeText } from '@keyseal/licensing/xml';
import type { Element } from '@xmldom/xmldom';
import { randomBytes } from 'node:crypto';
import { attributeOf } from '../document/xml.js';
import { AES_GCM } from './ciphers.js';
import {
  cipherData,
  cipherValueOf,
  decryptData,
  findPart,
  formatEncryptedData,
  formatEncryptedKey,
  KEYSEAL_METHOD,
  methodOf,
  parseEncryptedData,
  part,
  unknownMethod,
} from './encrypted-data.js';
import { cannotDecrypt } from './types.js';
import type { ProviderSettings, SectionProvider } from './types.js';

const METHOD = `${KEYSEAL_METHOD}system`;
const DPAPI = 'dpapi';
/** How a blob of Windows begins: a version, and the id of DPAPI's provider. Its flags follow the master key's id. */
const WINDOWS_BLOB = { start: Buffer.from('01000000d08c9ddf0115d1118c7a00c04fc297eb', 'hex'), flagsAt: 40, machine: 4 };

/** Who can open a section: the account that protected it, or every account on that computer. */
export type ProtectionScope = 'user' | 'machine';

export interface SystemProviderOptions {
  /** `machine` suits a service or a web site, and needs Windows. Default: `user`. Setting a value keeps a section's scope. */
  scope?: ProtectionScope | undefined;
  /** Write the form that .NET's DpapiProtectedConfigurationProvider reads. It needs Windows. */
  dotnet?: boolean | undefined;
}

/**
 * Protects sections for this user on this machine, or for the whole machine. The default protector is DPAPI on Windows;
 * in Electron, pass the one for safeStorage. Without either it throws `protector-unavailable`, rather than store a key
 * in the clear.
 *
 * @example
 * await protectConfigFile('web.config', 'connectionStrings', systemProvider(undefined, { scope: 'machine' }));
 */
export function systemProvider(protector?: Protector, options: SystemProviderOptions = {}): SectionProvider {
  /** `stored` is the name of what protected a section that exists. */
  const open = async (stored: string | undefined, dpapi: DpapiOptions, dotnet = false): Promise<Protector> => {
    // A protector that is passed in knows neither scope nor entropy.
    const isSpecial = dpapi.scope === 'machine' || dpapi.entropy !== undefined;
    const needed = stored ?? (isSpecial || dotnet ? DPAPI : undefined);
    const own = needed ? [protector, protector?.replaces].find((candidate) => candidate?.name === needed) : protector;
    const chosen = own && !isSpecial ? own : await systemProtector(dpapi);
    if (chosen.name !== ownerOnly.name && chosen.name === (needed ?? chosen.name)) return chosen;
    throw new KeysealError(
      'protector-unavailable',
      stored
        ? `The section needs ${quote(stored)} protection, which is not available here. Open it where it was protected.`
        : `${needed ? 'That needs the DPAPI of Windows' : 'The system offers no key store to this program'}. ` +
            'Protect the section with an RSA key or a passphrase.',
    );
  };

  return {
    name: options.dotnet ? 'DataProtectionConfigurationProvider' : 'KeysealSystemProvider',
    recognizes: isDotnetDpapi,
    async encrypt(sectionXml, previous, declared) {
      const scope = previous ? scopeOf(previous, declared) : options.scope;
      if (previous ? isDotnetDpapi(previous) : options.dotnet) {
        const chosen = await open(previous && DPAPI, { scope, entropy: entropyOf(declared) }, true);
        return `<EncryptedData>${cipherData(await chosen.protect(Buffer.from(sectionXml, 'utf-16le')))}</EncryptedData>`;
      }
      // safeStorage does not authenticate on every system, so it only wraps the key.
      const chosen = await open(undefined, { scope });
      const key = randomBytes(AES_GCM.keyLength);
      const recipient = scope === 'machine' ? scope : undefined;
      const keyInfo = formatEncryptedKey(METHOD, escapeText(chosen.name), await chosen.protect(key), recipient);
      return formatEncryptedData(AES_GCM, key, keyInfo, sectionXml);
    },
    async decrypt(encryptedData, declared) {
      const data = parseEncryptedData(encryptedData);
      const opener = scopeOf(encryptedData, declared) === 'machine' ? 'computer' : 'user account';
      const unprotect = async (stored: string, holder: Element, entropy?: Uint8Array): Promise<Buffer> => {
        const [chosen, blob] = [await open(stored, { entropy }), cipherValueOf(holder)];
        return Buffer.from(await chosen.unprotect(blob).catch(() => Promise.reject(cannotDecrypt(opener))));
      };
      if (isDotnetDpapi(encryptedData)) return (await unprotect(DPAPI, data, entropyOf(declared))).toString('utf-16le');
      const wrapped = part(data, 'KeyInfo', 'EncryptedKey');
      if (methodOf(wrapped) !== METHOD) throw unknownMethod(methodOf(wrapped));
      const key = await unprotect(part(wrapped, 'KeyInfo', 'KeyName').textContent ?? '', wrapped);
      const plain = decryptData(data, AES_GCM, key);
      if (plain === undefined) throw cannotDecrypt(opener);
      return plain;
    },
  };
}

/** Whom the system's protection opens this data for; `undefined` for the data of other providers. */
export function scopeOf(encryptedData: string, declared: ProviderSettings = {}): ProtectionScope | undefined {
  if (!isDotnetDpapi(encryptedData)) {
    if (!encryptedData.includes(METHOD)) return undefined;
    const key = findPart(parseEncryptedData(encryptedData), 'KeyInfo', 'EncryptedKey');
    return attributeOf(key, 'Recipient') === 'machine' ? 'machine' : 'user';
  }
  const { start, flagsAt, machine } = WINDOWS_BLOB;
  const blob = Buffer.from(/<CipherValue>([^<]*)/.exec(encryptedData)?.[1] ?? '', 'base64');
  // Where a blob does not tell, as Wine's, the provider's declaration does. .NET's default is the machine.
  const tells = blob.subarray(0, start.length).equals(start);
  const isMachine = tells ? (blob[flagsAt] ?? 0) & machine : declared.useMachineProtection !== 'false';
  return isMachine ? 'machine' : 'user';
}

function entropyOf(declared: ProviderSettings = {}): Uint8Array | undefined {
  return declared.keyEntropy ? Buffer.from(declared.keyEntropy, 'utf-16le') : undefined;
}

/** .NET's DPAPI provider stores a bare blob of UTF-16 text. Every such blob begins with the number 1. */
function isDotnetDpapi(encryptedData: string): boolean {
  return /^<EncryptedData[^>]*>\s*<CipherData>\s*<CipherValue>\s*AQAAA/.test(encryptedData);
}
