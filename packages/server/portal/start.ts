import { findProductKey, isMistypedProductKey } from '@keyseal/licensing/model';
import { form } from './action.js';
import { post, refusal } from './api.js';
import type { OrderView } from './api.js';
import { copyOf } from './copy.js';
import { element, field, foldedCard, row, submitButton } from './dom.js';
import { receiptCard, scanned } from './handouts.js';
import { fill, strings } from './text.js';

type OnOrder = (productKey: string, order: OrderView) => void;

/** What somebody sees before giving a key. */
export function startScreen(onOrder: OnOrder): HTMLElement[] {
  const cards = [keyCard(onOrder), lostKeyCard()];
  if (scanned('request')) cards.push(noKeyCard());
  cards.splice(scanned('receipt') ? 0 : cards.length, 0, receiptCard());
  return [element('h1', { tabIndex: -1 }, strings.title), ...cards];
}

function keyCard(onOrder: OnOrder): HTMLElement {
  // With autocomplete off, the browser keeps the key neither as a suggestion nor with the tab's history.
  const box = element('input', {
    className: 'mono',
    autocomplete: 'off',
    autocapitalize: 'characters',
    spellcheck: false,
    placeholder: 'XXXXX-XXXXX-XXXXX-XXXXX-XXXXX',
  });
  box.setAttribute('autocorrect', 'off');
  box.onpaste = (event) => {
    const found = findProductKey(event.clipboardData?.getData('text') ?? '');
    if (!found) return;
    event.preventDefault();
    box.value = found;
  };

  async function open(): Promise<void> {
    const productKey = findProductKey(box.value);
    if (!productKey) throw refusal(isMistypedProductKey(box.value) ? 'mistyped-key' : 'no-key');
    onOrder(productKey, await post('portal/order', { productKey }));
  }

  const intro = element('p', {}, scanned('request') ? strings.introWithRequest : strings.intro);
  const content = form(open, [intro, field(strings.key, box, strings.keyHint), row(submitButton(strings.open))]);
  return element('div', { className: 'card' }, content);
}

/** A customer who bought without a key still needs the scanned text, to send it by mail. */
function noKeyCard(): HTMLElement {
  const box = element('textarea', { className: 'mono', rows: 4, readOnly: true, value: scanned('request') });
  const { copy, outcome } = copyOf(box);
  return foldedCard(
    strings.noKeyTitle,
    element('div', { className: 'stack' }, field(strings.request, box, strings.noKeyHint), row(copy), outcome),
  );
}

function lostKeyCard(): HTMLElement {
  const box = element('input', { type: 'email', autocomplete: 'email', maxLength: 254 });

  async function send(): Promise<string> {
    const email = box.value.trim();
    await post('portal/lost-keys', { email });
    return fill('keySent', { email });
  }

  return foldedCard(strings.lostTitle, form(send, [field(strings.email, box), row(submitButton(strings.sendKey))]));
}
