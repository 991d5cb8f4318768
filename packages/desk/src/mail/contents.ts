// The values of a mail's placeholders.
import { localDate, quote } from '@keyseal/core';
import type { CalendarDate } from '@keyseal/core';
import { productName } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import type { Attachment } from './message.js';
import type { Values } from './render.js';

export type Seller = Pick<ProductDefinition, 'appName' | 'displayName' | 'supportEmail' | 'buyUrl' | 'serverUrl'>;

interface Sale {
  order: string;
  edition?: string;
  expires: CalendarDate | null;
}

export interface Computer extends Sale {
  /** Empty for a volume license. */
  uid: string;
  name?: string;
  /** Absent in a reminder. */
  license?: Attachment;
}

export interface KeyedOrder extends Sale {
  key: string;
  seats: number | null;
}

export interface Contents {
  values: Values;
  attachments: Attachment[];
}

export function computerContents(product: Seller, customer: string, computers: readonly Computer[]): Contents {
  const today = localDate(new Date());
  const sections = computers.map(({ uid, name, edition, expires, license }) => {
    const computer = !uid ? 'Any computer' : name ? `Computer ${quote(name)} (${uid})` : `Computer ${uid}`;
    const term = expires && `${expires < today ? 'ended on' : 'until'} ${expires}`;
    return { heading: [computer, edition, term].filter(Boolean).join(', '), code: license?.text };
  });
  return {
    values: { ...commonValues(product, customer, computers), licenses: sections, computers: sections },
    attachments: computers.flatMap(({ license }) => license ?? []),
  };
}

export function keyContents(product: Seller, customer: string, orders: readonly KeyedOrder[]): Contents {
  const today = localDate(new Date());
  const keys = orders.map(({ order, edition, expires, key }) => {
    const ended = expires && expires < today && `ended on ${expires}`;
    return { heading: [`Order ${order}`, edition, ended].filter(Boolean).join(', '), code: key };
  });
  const key = keys.map(({ code }) => ({ code }));
  const seats = String(orders[0]?.seats ?? '');
  return { values: { ...commonValues(product, customer, orders), key, keys, seats }, attachments: [] };
}

function commonValues(product: Seller, customer: string, sales: readonly Sale[]): Values {
  const each = (part: keyof Sale): string[] => [...new Set(sales.flatMap((sale) => sale[part] || []))];
  return {
    customer,
    product: productName(product),
    supportEmail: product.supportEmail,
    buyUrl: product.buyUrl,
    portal: product.serverUrl,
    order: each('order').join(', '),
    edition: each('edition').join(', '),
    expires: each('expires').sort()[0],
  };
}
