import { createVerifier } from '@keyseal/licensing';
import type { ProductDefinition, PublicKeyInput, Verifier, VerifierOptions } from '@keyseal/licensing';
import type { Parts } from '../parts.js';

export async function trustedKeys(
  { certificates }: Parts,
  extra: readonly PublicKeyInput[] = [],
): Promise<PublicKeyInput[]> {
  return [...(await certificates.all()).map(({ publicKey }) => publicKey), ...extra];
}

/** A verifier that never probes this computer. Its result has a `license` exactly when the signature holds. */
export function signatureVerifier(
  product: ProductDefinition,
  certificates: readonly PublicKeyInput[],
  build: Pick<VerifierOptions, 'appVersion' | 'buildDate'> = {},
): Verifier | undefined {
  return certificates.length > 0 ? createVerifier({ ...build, product, certificates, hardware: {} }) : undefined;
}
