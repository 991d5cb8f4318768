// The forms for the texts that an app hands out: a request and a receipt.
import { createAction, form } from './action.js';
import { post, refusal } from './api.js';
import type { OrderView } from './api.js';
import { nameBox } from './computers.js';
import { button, element, field, foldedCard, row, submitButton } from './dom.js';
import { showLicense } from './license.js';
import { strings } from './text.js';

type Handout = 'request' | 'receipt';

const LONGEST_TEXT = 48 * 1024;

/** What the app's QR code put after the `#`, which a browser sends to no server. */
export function scanned(what: Handout): string {
  const fragment = new URLSearchParams(location.hash.slice(1));
  // Base64 has no spaces: one that appears here was a plus.
  const [request, receipt] = ['request', 'receipt'].map((name) => fragment.get(name)?.replaceAll(' ', '+') ?? '');
  if (what === 'receipt') return (!request && receipt) || '';
  return request ? `${request}\n${receipt}`.trim() : '';
}

export function requestCard(productKey: string, reload: () => Promise<void>, { paidTimeLeft }: OrderView): HTMLElement {
  const name = nameBox();
  async function send(text: string): Promise<string | undefined> {
    // A receipt with a request is a move: the old seat is freed first.
    if (text.includes('KEYSEAL-RECEIPT')) {
      const freeing = handIn(text, reload);
      if (!text.includes('KEYSEAL-REQUEST')) return freeing;
      // The app adds its last receipt, which may be of a license that this server never gave.
      await freeing.catch(() => undefined);
    }
    try {
      const license = await post('activations', { productKey, request: text, name: name.value.trim() });
      name.value = '';
      showLicense(license);
      return undefined;
    } catch (error) {
      throw paidTimeLeft && Object(error).code === 'order-ended' ? refusal('deactivate-first') : error;
    } finally {
      await reload();
    }
  }
  return handoutCard('request', strings.activate, send, field(strings.newName, name, strings.newNameHint));
}

export function receiptCard(reload?: () => Promise<void>): HTMLElement {
  return handoutCard('receipt', strings.handIn, (receipt) => handIn(receipt, reload));
}

async function handIn(receipt: string, reload?: () => Promise<void>): Promise<string> {
  const { seatInUse } = await post('deactivations', { receipt });
  await reload?.();
  if (seatInUse) throw refusal('old-receipt');
  return strings.receiptTaken;
}

function handoutCard(
  what: Handout,
  label: string,
  send: (text: string) => Promise<string | undefined>,
  more?: HTMLElement,
): HTMLElement {
  const action = createAction();
  const box = element('textarea', { className: 'mono', rows: 4, spellcheck: false, value: scanned(what) });
  const picker = element('input', { type: 'file', hidden: true });
  picker.onchange = () =>
    action.run(async () => {
      const file = picker.files?.[0];
      picker.value = '';
      if (file) box.value = await textOf(file);
    });

  async function submit(): Promise<string | undefined> {
    if (!box.value.trim()) throw refusal(`not-a-${what}`);
    if (box.value.length > LONGEST_TEXT) throw refusal('too-large');
    const news = await send(box.value);
    // The next text may be another computer's.
    box.value = '';
    return news;
  }

  const buttons = row(
    submitButton(label),
    button(strings.openFile, () => picker.click()),
    picker,
  );
  const content = form(submit, [field(strings[what], box, strings[`${what}Hint`]), more, buttons], action);
  return Object.assign(foldedCard(strings[`${what}Title`], content), { open: box.value !== '' });
}

async function textOf(file: File): Promise<string> {
  if (file.size > LONGEST_TEXT) throw refusal('too-large');
  const text = await file.text().catch(() => Promise.reject(refusal('file-unreadable')));
  // The texts are ASCII, so this is all that is left of Notepad's UTF-16.
  return text.replaceAll('\0', '').replaceAll('\uFFFD', '');
}
