import { KeysealError } from '@keyseal/core';

/** The attributes that the file's `<configProtectedData>` gives to the provider that a section names. */
export type ProviderSettings = Readonly<Record<string, string>>;

/** Encrypts and decrypts sections, like .NET's `ProtectedConfigurationProvider`. Implement it to use a key store of your own. */
export interface SectionProvider {
  /** Written to `configProtectionProvider`, and used to find the provider again. */
  readonly name: string;
  /**
   * Turns a section's XML into one `<EncryptedData>` element. When a value is set in a protected section, `previous`
   * is the element being replaced, so that its form can be kept.
   */
  encrypt(sectionXml: string, previous?: string, declared?: ProviderSettings): Promise<string>;
  /** The reverse. It must throw for a wrong key or damaged data. */
  decrypt(encryptedData: string, declared?: ProviderSettings): Promise<string>;
  /** Claims data that is stored under another provider name. */
  recognizes?(encryptedData: string): boolean;
}

/** One error for every failure, so that it tells nothing about the plain text. */
export function cannotDecrypt(opener: 'key' | 'passphrase' | 'secret' | 'user account' | 'computer'): KeysealError {
  return new KeysealError(
    'cannot-decrypt',
    `Cannot decrypt: the ${opener} is wrong, or the data is damaged. Use the ${opener} that it was encrypted for.`,
  );
}
