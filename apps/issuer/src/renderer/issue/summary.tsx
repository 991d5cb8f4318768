import type { LedgerEntry } from '@keyseal/desk';
import { fieldLabel, productName, uidCheckCode } from '@keyseal/licensing/model';
import type { FieldValues, ProductDefinition } from '@keyseal/licensing/model';
import type { ReactElement } from 'react';
import { Facts } from '../parts/layout.js';
import { OrderLink } from '../parts/links.js';
import { calendarDay, expiryOf } from '../words.js';

/** The features that are on, in words. Nothing for a product without any. */
export function featuresOf(product: ProductDefinition, values: Partial<FieldValues>): string | undefined {
  const features = Object.entries(product.fields).filter(([, { type }]) => type === 'boolean');
  const included = features.filter(([name]) => values[name] === true).map((feature) => fieldLabel(...feature));
  return features.length === 0 ? undefined : included.join(', ') || 'None';
}

/** What a license grants, and to which computer. */
export function IssuedFacts({ product, license }: { product: ProductDefinition; license: LedgerEntry }): ReactElement {
  const { edition, uid, order, terms } = license;
  const computer = uid && (
    <>
      <span className="uid">{uid}</span>
      <div className="ks-hint">Check code {uidCheckCode(uid)}</div>
    </>
  );
  return (
    <div role="group" aria-label="What was issued" className="issued-facts">
      <Facts
        rows={[
          ['Product', productName(product)],
          ['Edition', edition ?? (Object.keys(product.editions ?? {}).length > 0 && 'Custom')],
          ['Features', !edition && featuresOf(product, license.fields)],
          ['Computer', computer || 'Any: a volume license'],
          ['Starts', terms.starts && calendarDay(terms.starts)],
          ['Expires', `${expiryOf(license)}${terms.trial ? ', as a trial' : ''}`],
          ['Order', order && <OrderLink product={license.product} order={order} />],
        ]}
      />
    </div>
  );
}
