import type { FieldDefinitions } from '../fields/types.js';
import { rememberHardware } from '../machine/source.js';
import type { HardwareSource } from '../machine/types.js';
import { computeUid } from '../machine/uid.js';
import type { ImportedProduct, WithImportedProduct } from '../product/imported.js';
import type { Product } from '../product/types.js';
import { readRevocationList } from '../revocation/read.js';
import { createTrust } from '../signature/check.js';
import type { TrustOptions } from '../signature/check.js';
import { inTurns } from '../xml/steps.js';
import { authenticate, bestOf, judge } from './judge.js';
import type { VerifyResult } from './result.js';
import { checkBuild } from './version-rules.js';
import type { Build } from './version-rules.js';

export interface VerifierOptions<Fields extends FieldDefinitions = FieldDefinitions> extends TrustOptions, Build {
  product: Product<Fields>;
  /** A signed revocation list that ships with the app. */
  revocationList?: string | Uint8Array;
  /** For support and tests. Default: this computer's. */
  hardware?: HardwareSource;
  /** For support and tests. Default: this computer's. */
  clock?: () => Date;
}

export interface Verifier<Fields extends FieldDefinitions = FieldDefinitions> {
  /** Judges pasted text or a file's bytes. Never throws, and keeps no state. */
  verify(text: string | Uint8Array): Promise<VerifyResult<Fields>>;
  /** This computer's UID. Rejects with `hardware-unreadable`. */
  uid(): Promise<string>;
}

/**
 * Makes a verifier. It throws here, not in `verify`, when a certificate, the version or the revocation list is bad.
 *
 * @example
 * const verifier = createVerifier({ product, certificates: [cerBytes] });
 * const result = await verifier.verify(text);
 * if (result.valid && result.license.fields.Export) showExport();
 */
export function createVerifier<Fields extends FieldDefinitions>(options: VerifierOptions<Fields>): Verifier<Fields>;
/** The same for a product imported from JSON, whose feature names TypeScript cannot check. */
export function createVerifier<const Imported extends ImportedProduct>(
  options: WithImportedProduct<VerifierOptions, Imported>,
): Verifier;
export function createVerifier<Fields extends FieldDefinitions>(options: VerifierOptions<Fields>): Verifier<Fields> {
  const { product, revocationList, clock = () => new Date() } = options;
  const trust = createTrust(options);
  const build = checkBuild(options);
  const hardware = rememberHardware(options.hardware);
  const revoked = revocationList ? new Set(readRevocationList(revocationList, product.appName, trust).ids) : undefined;
  return {
    verify: async (text) =>
      bestOf(await inTurns(authenticate(text, product, trust)), ({ license }) =>
        judge(license, product, { ...build, now: clock(), hardware, revoked }),
      ),
    uid: async () => computeUid(product.appName, await hardware()),
  };
}
