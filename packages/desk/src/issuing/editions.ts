import { editionTerm } from '@keyseal/licensing';
import type { ProductDefinition, TermLength } from '@keyseal/licensing';
import { draftLicense } from '@keyseal/licensing/issuing';

/** The edition's name as the product spells it. Throws `unknown-edition`. */
export function editionNamed(product: ProductDefinition, typed: string): string {
  draftLicense({ product, volume: true, edition: typed });
  return spelling(product, typed) as string;
}

export function defaultTerm(product: ProductDefinition, edition?: string): TermLength | undefined {
  return editionTerm(product, edition && spelling(product, edition));
}

/** The fields that any edition sets. All others, such as a customer's name, outlive a change of edition. */
export function editionsFields({ editions = {} }: ProductDefinition): string[] {
  return Object.values(editions).flatMap((values) => Object.keys(values));
}

function spelling({ editions = {} }: ProductDefinition, typed: string): string | undefined {
  const names = Object.keys(editions);
  return names.includes(typed) ? typed : names.find((name) => name.toLowerCase() === typed.trim().toLowerCase());
}
