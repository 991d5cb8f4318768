import { laterWins } from '../archive/table-rule.js';
import type { CertificateRow } from '../storage/version-2/teams.js';
import type { KeyringContent } from './file.js';

/** The public half of each key, for each of its products. Dated by the key, so that a later withdrawal stands. */
export function keyringCertificates({ keys }: KeyringContent): CertificateRow[] {
  return keys.flatMap(({ thumbprint, publicPem: pem, products, addedAt }) =>
    products.map(({ product }) => ({ thumbprint, product, pem, withdrawn: 0 as const, updated_at: addedAt })),
  );
}

export function joinCertificates(own: readonly CertificateRow[], others: readonly CertificateRow[]): CertificateRow[] {
  const rows = new Map<string, CertificateRow>();
  for (const row of [...own, ...others]) {
    const name = `${row.thumbprint} ${row.product}`;
    rows.set(name, laterWins(rows.get(name) ?? row, row));
  }
  return [...rows.values()];
}
