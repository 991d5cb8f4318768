import type { ProductDefinition } from '@keyseal/licensing/model';
import { useState } from 'react';
import { productOf, useDesk } from '../desk.js';

export interface OwnProduct {
  product: ProductDefinition | undefined;
  chooseProduct(appName: string): void;
}

/** The product of a page. It follows the one last chosen anywhere, but not while the page holds unfinished work. */
export function useOwnProduct(holdsWork: boolean | ((appName: string) => boolean)): OwnProduct {
  const desk = useDesk();
  const shared = desk.product?.appName;
  const [own, setOwn] = useState(shared);
  const isHeld = typeof holdsWork === 'boolean' ? holdsWork : holdsWork(own ?? '');
  if (!isHeld && own !== shared) setOwn(shared);
  return {
    product: productOf(desk, own ?? '') ?? desk.product,
    chooseProduct(appName) {
      setOwn(appName);
      desk.chooseProduct(appName);
    },
  };
}
