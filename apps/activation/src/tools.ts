import type { ProductDefinition } from '@keyseal/licensing/model';

export const PAID_TOOLS = ['statistics', 'mask', 'json'] as const;
export const TOOLS = ['tidy', ...PAID_TOOLS] as const;
export type PaidTool = (typeof PAID_TOOLS)[number];
export type Tool = (typeof TOOLS)[number];

/** The paid tools take the product's first three boolean fields. One that is left without needs only a valid license. */
export function featureOf(product: ProductDefinition, tool: PaidTool): string | undefined {
  const features = Object.keys(product.fields).filter((name) => product.fields[name]?.type === 'boolean');
  return features[PAID_TOOLS.indexOf(tool)];
}
