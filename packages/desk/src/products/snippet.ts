import { definitionOf } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';

/** TypeScript that verifies this product's licenses, with its definition and certificates written in. */
export function integrationSnippet(product: ProductDefinition, certificates: readonly string[]): string {
  const trusted = certificates.map((pem) => `  \`${pem.trim()}\`,`).join('\n') || '  // The text of your certificate.';
  return `import { createVerifier, defineProduct } from '@keyseal/licensing';

export const product = defineProduct(${JSON.stringify(definitionOf(product), null, 2)});

// Keep a retired key's certificate here for as long as its licenses should work.
export const certificates = [
${trusted}
];

export const verifier = createVerifier({ product, certificates });

// Show the customer \`await verifier.uid()\`, and check the license that you send back:
//   const result = await verifier.verify(text);
//   if (result.valid) start(result.license.fields);
//   else show(result.message);
`;
}
