import { element } from './dom.js';
import type { Child } from './dom.js';
import { explain } from './text.js';

/** Resolves to good news to show, if there is any. */
export type Work = () => Promise<string | void>;

export interface Action {
  /** Where the outcome appears. */
  outcome: HTMLElement;
  run(work: Work): void;
}

/** Runs one piece of work at a time, so that a double tap sends one call. */
export function createAction(): Action {
  const outcome = element('div', { className: 'outcome', tabIndex: -1 });
  outcome.setAttribute('aria-live', 'polite');
  let busy = false;

  function show(message: string, tone: 'success' | 'danger'): void {
    const notice = element('p', { className: `notice ${tone}` }, message);
    notice.setAttribute('role', tone === 'danger' ? 'alert' : 'status');
    outcome.replaceChildren(notice);
    outcome.scrollIntoView({ block: 'nearest' });
  }

  function setBusy(value: boolean): void {
    busy = value;
    outcome.parentElement?.classList.toggle('busy', value);
  }

  return {
    outcome,
    run(work) {
      if (busy) return;
      setBusy(true);
      outcome.replaceChildren();
      work()
        .then((news) => news && show(news, 'success'))
        .catch((error: unknown) => show(explain(error), 'danger'))
        .finally(() => setBusy(false));
    },
  };
}

/** A form that shows its outcome at its end. The browser never sends it, so nothing of it reaches a URL. */
export function form(work: Work, children: Child[], action = createAction()): HTMLFormElement {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    action.run(work);
  };
  return element('form', { className: 'stack', noValidate: true, onsubmit }, ...children, action.outcome);
}
