import { KeysealError } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import type { Link } from '@keyseal/licensing/bridge';
import { shell } from 'electron';

/** Opens the product's shop or portal in the user's browser. */
export async function openLink(product: ProductDefinition, link: Link): Promise<void> {
  const key = link === 'buy' ? 'buyUrl' : 'serverUrl';
  const address = product[key];
  if (!address) throw new KeysealError('no-address', `The product has no ${key}.`);
  try {
    await shell.openExternal(address);
  } catch (cause) {
    throw new KeysealError('no-browser', `No browser opened. Go to ${address}`, { cause });
  }
}
