import { productName } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { Button, Notice } from '@keyseal/react';
import type { ReactElement } from 'react';
import { activeKeyOf, useDesk } from '../desk.js';
import { Empty, Screen } from '../parts/layout.js';

export function NeedsProduct({ title }: { title: string }): ReactElement {
  const { go } = useDesk();
  const add = (
    <Button variant="primary" onClick={() => go('Products')}>
      Add a product
    </Button>
  );
  return (
    <Screen title={title}>
      <Empty
        title="No product yet"
        lead="A product names your app and the features that a license can unlock."
        actions={add}
      />
    </Screen>
  );
}

export function NeedsKey({ product }: { product: ProductDefinition }): ReactElement | undefined {
  const desk = useDesk();
  if (activeKeyOf(desk, product.appName)) return undefined;
  return (
    <Notice tone="warning" action={<Button onClick={() => desk.go('Keys')}>Choose a key</Button>}>
      {productName(product)} has no active key to sign with.
    </Notice>
  );
}
