import { createAction } from './action.js';
import { refusal } from './api.js';
import { button } from './dom.js';
import { strings } from './text.js';

/** A button that copies a box's text, and the place where it says so. */
export function copyOf(box: HTMLTextAreaElement): { copy: HTMLElement; outcome: HTMLElement } {
  const { run, outcome } = createAction();

  async function write(): Promise<string> {
    try {
      await navigator.clipboard.writeText(box.value);
      return strings.copied;
    } catch {
      box.focus();
      box.select();
      throw refusal('copy-refused');
    }
  }

  return { copy: button(strings.copy, () => run(write)), outcome };
}
