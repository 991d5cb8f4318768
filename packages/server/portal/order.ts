import { createAction } from './action.js';
import { post } from './api.js';
import type { OrderView } from './api.js';
import { computerList, givesLicenses } from './computers.js';
import type { OpenOrder } from './computers.js';
import { button, element, hint, row } from './dom.js';
import { receiptCard, requestCard, scanned } from './handouts.js';
import { dateText, fill, strings } from './text.js';

/** The key lives in this screen's memory alone, and goes with it. */
export function orderScreen(productKey: string, first: OrderView, leave: () => void): HTMLElement[] {
  const summary = element('div');
  const list = element('div');
  const { outcome, run } = createAction();
  let drawn = '';

  function draw(order: OrderView): void {
    // Drawing the same again would only take the focus and a message away.
    const content = JSON.stringify(order);
    if (content === drawn) return;
    drawn = content;
    // The news of a free seat, or a refusal for want of one, may no longer hold.
    outcome.replaceChildren();
    request?.querySelector('.outcome')?.replaceChildren();
    computers.hidden = order.state !== 'active' && order.computers.length === 0;
    summary.replaceChildren(summaryOf(order));
    list.replaceChildren(computerList(order, open));
  }

  const open: OpenOrder = {
    productKey,
    changed(order, news) {
      draw(order);
      run(async () => news);
      heading.focus();
    },
    // The step before it has its own outcome, which a stale list must not hide.
    reload: () => post('portal/order', { productKey }).then(draw, () => undefined),
  };
  const heading = element('h2', { tabIndex: -1 }, strings.computers);
  const computers = element('section', { className: 'card stack' }, heading, outcome, list);
  const cards = [computers];
  const request = givesLicenses(first) ? requestCard(productKey, open.reload, first) : undefined;
  if (request) cards.splice(scanned('request') ? 0 : 1, 0, request);
  draw(first);

  const { productName, edition, supportEmail } = first;
  const address =
    supportEmail &&
    element('a', { href: `mailto:${encodeURIComponent(supportEmail).replace('%40', '@')}` }, supportEmail);
  return [
    element('h1', { tabIndex: -1 }, edition ? `${productName} · ${edition}` : productName),
    summary,
    ...cards,
    receiptCard(open.reload),
    row(button(strings.otherKey, leave), address && hint(`${strings.support} `, address)),
  ];
}

function summaryOf(order: OrderView): HTMLElement {
  const { state, expires, buyUrl, used, seats } = order;
  const offer =
    state === 'expired' || (state === 'active' && expires) ? strings.renew : state !== 'active' && strings.buy;
  const shop =
    buyUrl && offer && element('a', { className: 'button', href: buyUrl, target: '_blank', rel: 'noreferrer' }, offer);
  const words = element(
    'div',
    {},
    element('p', {}, standingOf(order)),
    order.paidTimeLeft && element('p', {}, strings.endedHint),
    state === 'active' &&
      element('p', {}, seats === undefined ? fill('inUse', { used }) : fill('seats', { used, seats })),
  );
  return element('div', { className: `notice ${state === 'active' ? 'success' : 'warning'}` }, words, shop);
}

function standingOf({ state, expires, days, paidTimeLeft }: OrderView): string {
  if (paidTimeLeft) return expires ? fill('endedUntil', { date: dateText(expires) }) : strings.endedButKept;
  if (state === 'ended' || state === 'refunded') return strings[state];
  if (expires) return fill(state === 'expired' ? 'expired' : 'activeUntil', { date: dateText(expires) });
  return days ? fill('activeForDays', { days }) : strings.active;
}
