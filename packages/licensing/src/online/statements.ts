import { isKeysealError } from '@keyseal/core';
import { parseRevocationXml } from '../revocation/read.js';
import { checkSignature } from '../signature/check.js';
import type { Trust } from '../signature/check.js';
import { attributeValue, childElements, isNamed, textOf } from '../xml/elements.js';

/** A short signed document from the server. Each kind has its own root, so that none passes for another. */
export interface StatementKind<Name extends string = string> {
  root: string;
  /** The children after `Product`, in their order. */
  elements: readonly Name[];
}

export const STATEMENT_FORMAT = { namespace: 'urn:keyseal:server', version: '1' } as const;
export const WITHDRAWAL = { root: 'Withdrawal', elements: ['IssuedAt', 'Reason', 'Successor', 'Licenses'] } as const;
export const SIGNED_TIME = { root: 'SignedTime', elements: ['Nonce', 'Time'] } as const;

/** Undefined for all but a statement of this kind that a trusted key signed for this product. */
export function readStatement<Name extends string>(
  { root: rootName, elements }: StatementKind<Name>,
  text: string,
  appName: string,
  trust: Trust,
): Record<Name, string> | undefined {
  try {
    const parsed = parseRevocationXml(Buffer.from(text, 'base64').toString());
    const { root } = parsed;
    if (!isNamed(root, STATEMENT_FORMAT.namespace, rootName)) return undefined;
    checkSignature(parsed, trust);
    const children = childElements(root);
    const [product, ...values] = children.map(textOf);
    const fits =
      attributeValue(root, 'version') === STATEMENT_FORMAT.version &&
      String(children.map((child) => child.localName)) === String(['Product', ...elements]);
    if (!fits || product !== appName) return undefined;
    return Object.fromEntries(elements.map((name, index) => [name, values[index]])) as Record<Name, string>;
  } catch (error) {
    if (isKeysealError(error)) return undefined;
    throw error;
  }
}
