import { KeysealError } from '@keyseal/core';
import type { PublicKeyInput } from '@keyseal/licensing';
import type { Element } from '@xmldom/xmldom';
import { randomBytes } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { attributeOf } from '../document/xml.js';
import { publicHalfOf, rsaPrivateKey, rsaPublicKey } from '../secrets/keys.js';
import type { PrivateKeyInput } from '../secrets/keys.js';
import { AES_CBC, AES_GCM } from './ciphers.js';
import type { Cipher } from './ciphers.js';
import {
  cipherOf,
  cipherValueOf,
  decryptData,
  findPart,
  formatEncryptedData,
  formatEncryptedKey,
  methodOf,
  parseEncryptedData,
  part,
  unknownMethod,
} from './encrypted-data.js';
import { RSA_OAEP, RSA_PKCS1, unwrapKey, wrapKey } from './key-transport.js';
import { cannotDecrypt } from './types.js';
import type { SectionProvider } from './types.js';

export interface RsaProviderOptions {
  /** Enough to protect. Default: the public half of `privateKey`. */
  publicKey?: PublicKeyInput | undefined;
  /** Needed to read. A function is called only when a section needs the key. */
  privateKey?: PrivateKeyInput | (() => Promise<PrivateKeyInput>) | undefined;
  /**
   * Write the form that .NET Framework's RsaProtectedConfigurationProvider reads; .NET Core and .NET 5 and later
   * have no such provider. It is not authenticated, so sign the file.
   */
  dotnet?: boolean | undefined;
  /** `false` refuses to read .NET's forms. Default: `true`. */
  allowLegacy?: boolean | undefined;
}

interface Form {
  cipher: Cipher;
  transport: string;
}

/** The name under which .NET's provider looks its key up. */
const KEY_NAME = 'Rsa Key';

/**
 * Protects sections for whoever holds an RSA key, on any machine, with AES-256-GCM and RSA-OAEP. It also reads the
 * 3DES and AES sections of .NET's RSA provider.
 *
 * @example
 * const provider = rsaProvider({ privateKey: await openStoredKey('config.key') });
 */
export function rsaProvider({
  publicKey,
  privateKey,
  dotnet = false,
  allowLegacy = true,
}: RsaProviderOptions): SectionProvider {
  const recipient = publicKey === undefined ? undefined : rsaPublicKey(publicKey);
  const ownForm = dotnet ? { cipher: AES_CBC, transport: RSA_PKCS1 } : { cipher: AES_GCM, transport: RSA_OAEP };
  let opened: KeyObject | undefined;
  const openKey = async (): Promise<KeyObject> => {
    if (privateKey === undefined)
      throw new KeysealError('key-needed', 'The section is protected with an RSA key. Give the private key.');
    return (opened ??= await rsaPrivateKey(typeof privateKey === 'function' ? await privateKey() : privateKey));
  };
  return {
    name: dotnet ? 'RsaProtectedConfigurationProvider' : 'KeysealRsaProvider',
    recognizes: (encryptedData) => encryptedData.includes('#rsa-'),
    async encrypt(sectionXml, previous) {
      const { cipher, transport } = previous ? formOf(parseEncryptedData(previous)) : ownForm;
      const key = recipient && !previous ? recipient : await publicHalfOf(await openKey());
      const contentKey = randomBytes(cipher.keyLength);
      const keyInfo = formatEncryptedKey(transport, KEY_NAME, wrapKey(transport, key, contentKey));
      return formatEncryptedData(cipher, contentKey, keyInfo, sectionXml);
    },
    async decrypt(encryptedData) {
      const data = parseEncryptedData(encryptedData);
      const { cipher, transport } = formOf(data);
      if (!allowLegacy && (!cipher.authenticated || transport === RSA_PKCS1)) {
        throw new KeysealError(
          'unsupported-algorithm',
          "The section is in .NET's form, which is switched off. Protect it anew.",
        );
      }
      const wrapped = cipherValueOf(part(data, 'KeyInfo', 'EncryptedKey'));
      const plain = decryptData(data, cipher, unwrapKey(transport, await openKey(), wrapped, cipher.keyLength));
      if (plain === undefined) throw cannotDecrypt('key');
      return plain;
    },
  };
}

function formOf(data: Element): Form {
  const key = part(data, 'KeyInfo', 'EncryptedKey');
  const transport = methodOf(key);
  if (transport !== RSA_OAEP && transport !== RSA_PKCS1) throw unknownMethod(transport);
  const digest = attributeOf(findPart(key, 'EncryptionMethod', 'DigestMethod'), 'Algorithm');
  if (digest && !digest.endsWith('#sha1')) throw unknownMethod(digest);
  return { cipher: cipherOf(data), transport };
}
