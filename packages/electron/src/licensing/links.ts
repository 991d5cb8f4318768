import { KeysealError } from '@keyseal/licensing';
import type { OnlineActivation, ProductDefinition } from '@keyseal/licensing';
import type { Link } from '@keyseal/licensing/bridge';
import { portalUrl } from '@keyseal/licensing/model';
import { shell } from 'electron';

type Computer = Pick<OnlineActivation, 'request' | 'seatRelease' | 'lastReceipt'>;

/** Opens the product's shop or portal in the user's browser. */
export async function openLink(product: ProductDefinition, link: Link, computer: Computer): Promise<void> {
  const key = link === 'buy' ? 'buyUrl' : 'serverUrl';
  const address = product[key];
  if (!address) throw new KeysealError('no-address', `The product has no ${key}.`);
  const url = link === 'buy' ? address : portalUrl(address, link === 'portal' ? {} : await carriedBy(computer));
  try {
    await shell.openExternal(url);
  } catch (cause) {
    throw new KeysealError('no-browser', `No browser opened. Go to ${address}`, { cause });
  }
}

async function carriedBy(computer: Computer): Promise<{ request: string; receipt?: string }> {
  const receipt = (await computer.seatRelease()) === 'pending' ? await computer.lastReceipt() : undefined;
  return { request: await computer.request(), receipt };
}
