import { readUpTo } from '@keyseal/core/files';
import { KeysealError, MAX_TEXT_LENGTH, productName } from '@keyseal/licensing';
import type { KeyOptions, OnlineActivation, ProductDefinition } from '@keyseal/licensing';
import { clipboard } from 'electron';
import type { BrowserWindow } from 'electron';
import * as v from 'valibot';
import type { Handout, LicensingBridge, ShownResult } from '../bridge.js';
import { channel } from '../ipc/serve.js';
import type { Channel } from '../ipc/serve.js';
import { chooseFile, saveFile } from '../shell/files.js';
import { openMail } from '../shell/mail.js';
import { openLink } from './links.js';
import { shownResult } from './shown.js';

type Calls = Omit<Required<LicensingBridge>, 'onState' | 'onRequest'>;
type LicensingChannels = { [Name in keyof Calls]: Channel<unknown, ReturnType<Calls[Name]>> };

/** Everything that a page can ask of licensing. */
export function licensingChannels(
  activation: OnlineActivation,
  product: ProductDefinition,
  onRequest: (made: { complete: boolean }) => void,
): LicensingChannels {
  const nothing = v.undefined();
  const handout = v.picklist(['uid', 'request', 'receipt']);

  // It may have come from a file, which the page never saw.
  let fullKey: string | Uint8Array | undefined;

  async function activate(text: string | Uint8Array, how?: KeyOptions): Promise<ShownResult> {
    const result = await activation.activate(text, how);
    if (result.messageId === 'no-seats') fullKey = text;
    else if (result.valid) fullKey = undefined;
    return shownResult(result);
  }

  async function request(): Promise<string> {
    let complete = true;
    const text = await activation.request({ onUnread: () => (complete = false) });
    onRequest({ complete });
    return text;
  }

  async function textOf(what: Handout): Promise<string> {
    if (what === 'request') return request();
    const text = await (what === 'receipt' ? activation.lastReceipt() : activation.uid());
    if (text === undefined) throw new KeysealError('no-receipt', 'No license was deactivated on this computer.');
    return text;
  }

  return {
    state: channel(nothing, async () => ({ product, result: shownResult(await activation.check()) })),
    uid: channel(nothing, () => activation.uid()),
    request: channel(nothing, request),
    // The verifier refuses text that is too large, with a reason that the user can read.
    activate: channel(v.union([v.string(), v.instance(Uint8Array)]), (license) => activate(license)),
    activateFromFile: channel(nothing, async (_, { window }) => {
      const bytes = await chosenBytes(window);
      return bytes && activate(bytes);
    }),
    moveSeat: channel(v.pipe(v.string(), v.maxLength(128)), async (move) => {
      if (fullKey === undefined)
        throw new KeysealError('no-key', 'Enter the product key again, then choose a computer.');
      return activate(fullKey, { move });
    }),
    refresh: channel(nothing, async () => {
      const { outcome, result } = await activation.refresh();
      return { outcome, result: shownResult(result) };
    }),
    seatRelease: channel(nothing, () => activation.seatRelease()),
    deactivate: channel(nothing, () => activation.deactivate()),
    lastReceipt: channel(nothing, () => activation.lastReceipt()),
    importRevocationList: channel(nothing, async (_, { window }) => {
      const bytes = await chosenBytes(window);
      return bytes && (await activation.importRevocationList(bytes)).number;
    }),
    copy: channel(handout, async (what) => clipboard.writeText(await textOf(what))),
    save: channel(handout, async (what, { window }) => {
      const name = productName(product).replace(/[^\p{L}\p{N}]+/gu, '-');
      return saveFile(window, `${await textOf(what)}\n`, { defaultPath: `${name}-${what}.txt` });
    }),
    openLink: channel(v.picklist(['buy', 'portal', 'portal-with-request']), (link) =>
      openLink(product, link, activation),
    ),
    mail: channel(v.strictObject({ what: handout, subject: v.pipe(v.string(), v.maxLength(300)) }), async (mail) =>
      openMail(
        { to: product.supportEmail, subject: mail.subject, body: await textOf(mail.what) },
        'Copy the text into an email.',
      ),
    ),
  };
}

// No filter: the license may be in a .lic, a .txt or a saved mail.
async function chosenBytes(window: BrowserWindow | undefined): Promise<Uint8Array | undefined> {
  const path = await chooseFile(window);
  return path === undefined ? undefined : readUpTo(path, MAX_TEXT_LENGTH);
}
