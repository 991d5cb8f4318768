import type { KeyAlgorithm } from '@keyseal/licensing';

/** A product has one active key, which signs. Apps should go on trusting its retired keys. */
export type KeyState = 'active' | 'retired';

/** What may be shown of a key. */
export interface KeyInfo {
  thumbprint: string;
  /** The certificate's common name, or the key's label on its token. */
  name: string;
  algorithm: KeyAlgorithm;
  bits: number;
  addedAt: string;
  /** When a copy outside the keyring was last known to exist. A token's key needs none. */
  backedUpAt?: string;
  /** The products that use it, by `appName`. */
  products: Array<{ product: string; state: KeyState }>;
  /** Where a key that never leaves its PKCS#11 token is. */
  token?: { module: string; label: string };
  /** Whether it can sign now. If not: `unlock`, or for a token `unlockToken`. */
  unlocked: boolean;
}

export interface KeyringStatus {
  /** `new`: there is no password yet, and the first key's password will become it. */
  state: 'new' | 'locked' | 'unlocked';
  /** The password is the empty one, so the keyring protects nothing: offer `setPassword`. */
  emptyPassword: boolean;
  keys: KeyInfo[];
}

/** What `openDesk`'s `askPassword` is asked for. */
export type PasswordNeed = { kind: 'keyring' | 'new-keyring' } | { kind: 'token'; label: string };

export interface ExportedFile {
  fileName: string;
  bytes: Uint8Array;
}

export interface SecretName {
  /** The product's `appName`. */
  product: string;
  /** One of its boolean fields. */
  feature: string;
}

/** What may be shown of one of a feature's secrets. */
export interface SecretVersion {
  /** Eight hex digits of a hash. */
  fingerprint?: string;
  addedAt?: string;
}
