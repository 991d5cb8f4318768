// What columns fill beyond their plain titles: a shop's own titles, the buyer, and the signs of payment.
import type { ProductDefinition } from '@keyseal/licensing';
import type { SheetRow } from '../sheets/types.js';
import { columnMatcher, isUnknown, standsFor } from './columns.js';
import type { Column } from './columns.js';
import { machinesIn, mayHoldNotes } from './shops/notes.js';
import { SIGNALS } from './shops/payment.js';
import type { Signal } from './shops/payment.js';
import type { Shop } from './shops/shops.js';
import { titleKey, titleKeys } from './titles.js';
import type { BuiltIn } from './titles.js';

const BUYER = {
  Customer: 'Buyer Name, Buyer, Billing Name, Full Name, Customer Full Name, Full Name (Billing), Purchaser, Käufer',
  'First name': 'First Name (Billing), Billing First Name, Customer First Name, First Name, Vorname',
  'Last name': 'Last Name (Billing), Billing Last Name, Customer Last Name, Last Name, Nachname',
  Email: 'Purchase Email, Buyer Email, Billing Email, Billing Email Address, Customer Email Address, Contact Email',
};
const COMPANY = 'Company (Billing), Billing Company';

/** Of several columns for one thing, the lowest rank that has a value is used. */
const RANK = { exact: 0, shop: 1, alias: 100, buyer: 200, nameParts: 300, company: 400 };

type Filling = (title: string, builtIn: BuiltIn, rank: number, role?: Column['role']) => Column;

export function automaticColumns(
  product: ProductDefinition,
  plain: readonly Column[],
  shop: Shop | undefined,
  body: readonly SheetRow[],
): Column[] {
  const match = columnMatcher(product);
  const filling: Filling = (title, builtIn, rank, role) => {
    // A field that stands for the term has a column of its own.
    if (plain.some((column) => !column.builtIn && standsFor(column) === builtIn)) return { title };
    const named = match(builtIn);
    return { title, builtIn, field: named.builtIn && named.field, rank, role };
  };
  const ofShop = plain.map((column) => (shop ? shopColumn(column, shop, filling) : column));
  const lacks = (builtIn: BuiltIn): boolean => !ofShop.some((column) => column.builtIn === builtIn);
  const seeksUid = shop && lacks('UID');
  return ofShop.map((column, index): Column => {
    const { title } = column;
    const key = titleKey(title);
    const role = (Object.keys(SIGNALS) as Signal[]).find((signal) => titleKeys(SIGNALS[signal]).includes(key));
    if (role && (isUnknown(column) || (shop && column.field))) return { ...column, role };
    if (!isUnknown(column)) return column;
    for (const [name, titles] of Object.entries(BUYER)) {
      const place = titleKeys(titles).indexOf(key);
      const builtIn = name === 'Email' ? name : 'Customer';
      if (place < 0 || !(shop ?? lacks(builtIn))) continue;
      if (name !== 'First name' && name !== 'Last name') return filling(title, builtIn, RANK.buyer + place);
      return filling(title, builtIn, RANK.nameParts + place, name);
    }
    if (shop && titleKeys(COMPANY).includes(key)) return filling(title, 'Customer', RANK.company);
    const holdsUids = seeksUid && mayHoldNotes(title) && body.some(({ cells }) => hasMachine(cells[index]));
    return holdsUids ? { title, builtIn: 'UID', rank: RANK.shop, amongText: true } : column;
  });
}

function shopColumn(column: Column, shop: Shop, filling: Filling): Column {
  const { title, builtIn, byAlias, ignored } = column;
  const key = titleKey(title);
  if (ignored === true) return column;
  if (titleKeys(shop.misleading ?? '').includes(key)) return { title, ignored: true };
  for (const [name, titles] of Object.entries(shop.fills)) {
    const place = titleKeys(titles).indexOf(key);
    if (place < 0 || (builtIn === name && !byAlias)) continue;
    return filling(title, name as BuiltIn, RANK.shop + place, key === 'recurrence' ? key : undefined);
  }
  // An expiry that the vendor added goes before the shop's own.
  return builtIn ? { ...column, rank: byAlias && builtIn !== 'Expires' ? RANK.alias : RANK.exact } : column;
}

function hasMachine(cell: unknown): boolean {
  return typeof cell === 'string' && machinesIn(cell).length > 0;
}
