import { titleKeys } from '../titles.js';
import type { BuiltIn } from '../titles.js';
import type { ShopName } from '../types.js';

/** Titles are separated by commas, and the best comes first. */
export interface Shop {
  name: ShopName;
  /** Its export has a title from each of these lists. */
  signs: string[];
  /** The column that tells one sale from another, and what its values look like. */
  id: string;
  idForm?: RegExp;
  fills: Partial<Record<BuiltIn, string>>;
  /** The column that names what was bought. */
  item?: string;
  /** Titles that look like a built-in column or a field, but mean something else here. */
  misleading?: string;
  caveat?: string;
}

const SHOPS: Shop[] = [
  {
    name: 'Shopify',
    signs: ['Name', 'Financial Status, Lineitem name'],
    id: 'Name',
    fills: { Order: 'Name', Customer: 'Billing Name, Shipping Name, Billing Company' },
    item: 'Lineitem name',
    // The till at which a sale was made.
    misleading: 'Device ID',
  },
  {
    name: 'Gumroad',
    signs: ['Purchase ID', 'Purchase Email, Buyer Email, Fully Refunded?'],
    id: 'Purchase ID',
    fills: {
      Order: 'Order Number, Purchase ID',
      Customer: 'Buyer Name',
      Email: 'Purchase Email, Buyer Email',
      Expires: 'Subscription End Date, Recurrence',
    },
    item: 'Item Name',
  },
  {
    name: 'Stripe',
    signs: [
      'id',
      `Amount Refunded, Seller Message, Captured, PaymentIntent ID, Card Name, Card Last4, Card Exp Month,
      Customer Description, Created (UTC), Created date (UTC), Checkout Session ID`,
    ],
    id: 'id',
    idForm: /^[a-z]{2,4}_/,
    fills: { Order: 'id', Customer: 'Customer Name, Card Name, Shipping Name, Customer Description' },
    item: 'Checkout Line Item Summary, Description',
  },
  {
    name: 'Paddle',
    signs: ['transaction_id', 'collection_mode, custom_data, business_name, billed_at, origin, address_id'],
    id: 'transaction_id',
    idForm: /^txn_/,
    fills: {
      Order: 'transaction_id',
      Customer: 'customer_name, business_name',
      Expires: 'billing_period_ends_at, billing_period_end',
    },
    item: 'product_name',
    caveat: 'Paddle lists refunds in its adjustments report, not in this one. Check that report for these orders.',
  },
  {
    name: 'Paddle Classic',
    signs: ['Order ID', 'Balance Earnings, Balance Currency, Product Taxable Category'],
    id: 'Order ID',
    fills: { Order: 'Order ID' },
    item: 'Product Name',
  },
  {
    // Its own Analytics report, and the two common export plugins.
    name: 'WooCommerce',
    signs: [
      'Order Number, Order ID, Order #',
      'Email (Billing), First Name (Billing), billing_email, billing_first_name, Items sold, N. Revenue (formatted)',
    ],
    id: 'Order Number, Order ID, Order #',
    fills: { Order: 'Order Number, Order ID', Email: 'Email (Billing), billing_email, customer_email' },
    item: 'Item Name, Product(s), Product Item 1 Name, line_item_1',
    misleading: 'Name',
  },
];

/** The shop whose export has these title keys. */
export function shopWith(keys: readonly string[]): Shop | undefined {
  return SHOPS.find(({ signs }) => signs.every((titles) => indexOfTitle(keys, titles) >= 0));
}

/** Where the best of these titles is among the keys, or -1. */
export function indexOfTitle(keys: readonly string[], titles: string = ''): number {
  return (
    titleKeys(titles)
      .map((key) => keys.indexOf(key))
      .find((index) => index >= 0) ?? -1
  );
}
