import type { Product } from './types.js';

/** A product as TypeScript sees an imported JSON file, where a field's `type` is any string. */
export interface ImportedProduct extends Partial<Record<keyof Product, unknown>> {
  readonly appName: string;
  readonly licenseClass: string;
  readonly fields: Readonly<Record<string, { readonly type: string }>>;
}

/** `Options` with an imported product. A product written in code does not fit, so its mistakes stay type errors. */
export type WithImportedProduct<Options, Imported extends ImportedProduct> = Omit<Options, 'product'> & {
  // TypeScript first tries a product with an inline `validate` without inferring `Imported`. That try must fail.
  product: Imported &
    (string extends Imported['fields'][keyof Imported['fields']]['type'] ? unknown : never) &
    (ImportedProduct extends Imported ? never : unknown);
};
