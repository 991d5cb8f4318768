import { fieldLabel } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { fieldText } from '@keyseal/react/issuing';
import type { ReactElement } from 'react';
import type { ResultOf } from '../../api.js';
import { featuresOf } from '../issue/summary.js';
import { Facts } from '../parts/layout.js';
import { CustomerLink } from '../parts/links.js';
import { calendarDay, dayOf } from '../words.js';
import { grantOf } from './draft.js';
import { hasContent, termOf } from './words.js';

type Shown = ResultOf<'showOrder'>;

export function OrderFacts({ order, product }: { order: Shown; product?: ProductDefinition }): ReactElement {
  const { customer, email, customerKey } = order;
  const { starts, graceDays, versions, updatesUntil } = order.terms;
  const features =
    product && (hasContent(order) ? featuresOf(product, grantOf(product, order).fields) : 'As each license says');
  return (
    <Facts
      rows={[
        [
          'Customer',
          customerKey ? <CustomerLink customerKey={customerKey}>{customer || email}</CustomerLink> : 'Not given',
        ],
        ['Email', customer && email],
        ['Edition', order.edition],
        ['Features', features],
        ...(product && hasContent(order) ? valuesOf(product, order) : []),
        ['Starts', starts && calendarDay(starts)],
        ['Expires', termOf(order)],
        ['Grace days', graceDays],
        ['Versions', versions],
        ['Updates until', updatesUntil && calendarDay(updatesUntil)],
        ['Added', dayOf(order.createdAt)],
      ]}
    />
  );
}

/** The fields that are no features, such as a number of users. */
function valuesOf(product: ProductDefinition, order: Shown): Array<[string, string]> {
  const { fields } = grantOf(product, order);
  const shown = Object.entries(product.fields).filter(
    ([, field]) => field.type !== 'boolean' && !('term' in field && field.term),
  );
  return shown.map(([name, field]) => [fieldLabel(name, field), fieldText(fields[name])]);
}
