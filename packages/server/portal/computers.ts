import { createAction, form } from './action.js';
import { post } from './api.js';
import type { Computer, OrderView } from './api.js';
import { button, element, field, hint, idOf, row, showDialog, submitButton } from './dom.js';
import { showLicense } from './license.js';
import { dateText, fill, strings } from './text.js';

/** An activation keeps no more. */
const LONGEST_NAME = 64;

export interface OpenOrder {
  productKey: string;
  /** Draws the order again, after a change to its computers. */
  changed(order: OrderView, news?: string): void;
  reload(): Promise<void>;
}

export function givesLicenses({ state, paidTimeLeft }: OrderView): boolean {
  return state === 'active' || paidTimeLeft === true;
}

export function computerList(order: OrderView, open: OpenOrder): HTMLElement {
  const { computers, used, state } = order;
  const active = state === 'active';
  const items = computers.map((computer) => computerItem(computer, order, open));
  return element(
    'div',
    { className: 'stack' },
    items.length > 0 ? element('ul', {}, ...items) : active && hint(strings.noComputers),
    used > items.length && hint(fill('blockedSeats', { count: used - items.length })),
    active && items.length > 0 && hint(strings.newestHint),
  );
}

function computerItem(computer: Computer, order: OrderView, open: OpenOrder): HTMLElement {
  const active = order.state === 'active';
  const action = createAction();
  const heading = element('h3', {}, computer.name || strings.unnamed);
  const getLicense = async (): Promise<void> =>
    showLicense(await post('portal/licenses', about(computer, open)), computer.name || computer.uid);
  const buttons = row(
    button(strings.rename, () => askName(computer, open)),
    givesLicenses(order) && button(strings.newest, () => action.run(() => getLicense().finally(open.reload))),
    active && computer.movesLeft > 0 && button(strings.release, () => askRelease(computer, open), 'danger'),
  );
  buttons.setAttribute('role', 'group');
  buttons.setAttribute('aria-labelledby', idOf(heading));
  const facts = element('div', {}, heading, ...factsOf(computer), active && hint(movesOf(computer)));
  return element('li', { className: 'stack' }, facts, buttons, action.outcome);
}

function factsOf({ uid, activatedAt }: Computer): HTMLElement[] {
  const code = element('span', { className: 'mono', translate: false }, uid);
  return [hint('UID ', code), hint(fill('activated', { date: dateText(activatedAt) }))];
}

function movesOf({ movesLeft, nextMoveAt }: Computer): string {
  if (movesLeft > 0) return fill('movesLeft', { count: movesLeft });
  return `${strings.noMovesLeft} ${nextMoveAt ? fill('nextMove', { date: dateText(nextMoveAt) }) : ''}`;
}

function about({ id }: Computer, { productKey }: OpenOrder): { productKey: string; computer: string } {
  return { productKey, computer: id };
}

/** A refusal may mean that somebody else has changed the order meanwhile. */
function orReload<Answer>(call: Promise<Answer>, { reload }: OpenOrder): Promise<Answer> {
  return call.catch((error: unknown) => reload().then(() => Promise.reject(error)));
}

export function nameBox(value: string = ''): HTMLInputElement {
  return element('input', { value, maxLength: LONGEST_NAME, autocomplete: 'off' });
}

function askName(computer: Computer, open: OpenOrder): void {
  const box = nameBox(computer.name);
  showDialog(strings.rename, (close) => {
    async function save(): Promise<void> {
      const order = await orReload(post('portal/names', { ...about(computer, open), name: box.value.trim() }), open);
      close();
      open.changed(order);
    }
    return form(save, [field(strings.name, box), row(submitButton(strings.save), button(strings.cancel, close))]);
  });
  box.select();
}

function askRelease(computer: Computer, open: OpenOrder): void {
  const name = computer.name || strings.unnamed;
  showDialog(fill('releaseTitle', { name }), (close) => {
    async function release(): Promise<void> {
      const order = await orReload(post('portal/releases', about(computer, open)), open);
      close();
      open.changed(order, fill('released', { name }));
    }
    const confirm = submitButton(strings.release, 'danger');
    // The second half of a double tap on the list's button may land here.
    confirm.onclick = ({ detail }) => detail < 2;
    const cancel = Object.assign(button(strings.cancel, close), { autofocus: true });
    return form(release, [
      element('p', {}, strings.releaseWarning),
      element('div', {}, ...factsOf(computer), hint(movesOf(computer))),
      row(confirm, cancel),
    ]);
  });
}
