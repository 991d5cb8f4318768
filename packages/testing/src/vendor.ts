import { readIfPresent } from '@keyseal/core/files';
import { formatPublicKey } from '@keyseal/licensing';
import type { FieldDefinitions, ImportedProduct, ProductDefinition, WithImportedProduct } from '@keyseal/licensing';
import {
  createKeyPair,
  createSigner,
  issueLicense,
  issueRevocationList,
  KEY_FILE_NAMES,
  openKey,
  writeKeyPair,
} from '@keyseal/licensing/issuing';
import type { IssuedLicense, LicenseOrder, OpenedKey } from '@keyseal/licensing/issuing';
import { join } from 'node:path';

export type TestOrder<Fields extends FieldDefinitions = FieldDefinitions> = Omit<LicenseOrder<Fields>, 'product'>;

export interface TestVendorOptions<Fields extends FieldDefinitions = FieldDefinitions> {
  product: ProductDefinition<Fields>;
  /** Keeps the key here, with an empty password, so that a build step and the tests share it. Default: in memory. */
  folder?: string;
  /** Secrets by feature, for every license. */
  secrets?: Readonly<Record<string, string>>;
}

export interface TestVendor<Fields extends FieldDefinitions = FieldDefinitions> {
  /** As PEM. Build the app under test with it, and never a release. */
  certificate: string;
  key: OpenedKey;
  /** Without `uid` or `request`, a volume license. */
  issue(order?: TestOrder<Fields>): Promise<IssuedLicense<Fields>>;
  /** A revocation list that names these license ids and all that were revoked before. */
  revoke(...ids: string[]): Promise<string>;
}

/**
 * A vendor with a throwaway key.
 *
 * @example
 * const vendor = await createTestVendor({ product });
 * const { text } = await vendor.issue({ fields: { Export: true }, terms: { expires: '2040-01-31' } });
 */
export function createTestVendor<Fields extends FieldDefinitions>(
  options: TestVendorOptions<Fields>,
): Promise<TestVendor<Fields>>;
/** The same for a product imported from JSON, whose feature names TypeScript cannot check. */
export function createTestVendor<const Imported extends ImportedProduct>(
  options: WithImportedProduct<TestVendorOptions, Imported>,
): Promise<TestVendor>;
export async function createTestVendor<Fields extends FieldDefinitions>({
  product,
  folder,
  secrets,
}: TestVendorOptions<Fields>): Promise<TestVendor<Fields>> {
  const key = await keyIn(folder);
  const signer = createSigner(key);
  const revoked: string[] = [];
  let lists = 0;
  return {
    key,
    certificate: formatPublicKey(key, 'pem'),
    issue: (order = {}) => issueLicense({ secrets, volume: !namesMachine(order), ...order, product, signer }),
    revoke(...ids) {
      revoked.push(...ids);
      lists += 1;
      return issueRevocationList({ product, signer, number: lists, ids: revoked });
    },
  };
}

export function namesMachine({ uid, request }: Pick<TestOrder, 'uid' | 'request'>): boolean {
  return uid !== undefined || request !== undefined;
}

async function keyIn(folder: string | undefined): Promise<OpenedKey> {
  const stored = folder && readIfPresent(join(folder, KEY_FILE_NAMES.pfx));
  if (stored) return openKey(stored, { password: '' });
  const pair = await createKeyPair({ name: 'Keyseal test key, not for release', password: '' });
  if (folder) await writeKeyPair(folder, pair);
  return pair.key;
}
