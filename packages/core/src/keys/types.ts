import type { KeyObject } from 'node:crypto';

export type KeyAlgorithm = 'rsa' | 'ecdsa-p256';

/** A certificate (DER or PEM), a PEM public key or .NET's RSAKeyValue XML, as bytes or text; or a key object. */
export type PublicKeyInput = string | Uint8Array | KeyObject;

export interface PublicKeyInfo {
  publicKey: KeyObject;
  algorithm: KeyAlgorithm;
  bits: number;
  /** Upper-case hex SHA-1 of the certificate, as Windows shows it; of the public key (SPKI) when there is none. */
  thumbprint: string;
  /** The certificate's common name. */
  subject?: string;
  /** DER. */
  certificate?: Uint8Array;
}

export interface OpenedKey extends PublicKeyInfo {
  privateKey: KeyObject;
}

/** Whatever can sign: a key in memory, or a token that never gives its key away. */
export interface Signer {
  readonly publicKey: KeyObject;
  /** Signs the SHA-256 of `data`: PKCS#1 v1.5 for RSA, or the 64 bytes r‖s for ECDSA. */
  sign(data: Uint8Array): Promise<Uint8Array>;
}
