import type { ProductDefinition } from '@keyseal/licensing/model';

interface BuiltIn {
  product: ProductDefinition;
  /** As PEM. */
  certificates: string[];
  revocationList?: string;
  buildDate: string;
  /** Whether a signed app.config ships with this build. */
  hasConfig: boolean;
  /** Base64 of assets/mask-rules.json: sealed, if the build was given a secret. */
  maskRules: string;
}

// scripts/build/activation.mjs compiles this in, so there is no file to swap.
declare const KEYSEAL_BUILT_IN: BuiltIn;

export const BUILT_IN: BuiltIn = KEYSEAL_BUILT_IN;
