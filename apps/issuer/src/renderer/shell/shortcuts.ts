import { useEffect, useEffectEvent } from 'react';

const IS_MAC = navigator.userAgent.includes('Macintosh');

/** Each is pressed with Ctrl, or with ⌘ on a Mac. */
export const SHORTCUTS = {
  search: { key: 'F', does: 'Search this page, or else the ledger' },
  new: { key: 'N', does: 'New license; under Orders, a new order' },
  generate: { key: 'Enter', does: 'Generate the license, or confirm a long dialog' },
  help: { key: '/', does: 'Show these shortcuts' },
} as const;

export type Shortcut = keyof typeof SHORTCUTS;

type Keystroke = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'metaKey' | 'altKey' | 'repeat'>;

export function keysOf(name: Shortcut): string {
  return `${IS_MAC ? '⌘' : 'Ctrl+'}${SHORTCUTS[name].key}`;
}

/** Tells a button's shortcut to the pointer and to screen readers. */
export function shortcutProps(name: Shortcut): { title: string; 'aria-keyshortcuts': string } {
  return { title: keysOf(name), 'aria-keyshortcuts': `${IS_MAC ? 'Meta' : 'Control'}+${SHORTCUTS[name].key}` };
}

export function isShortcut(event: Keystroke, name: Shortcut): boolean {
  const { key } = SHORTCUTS[name];
  if (!(IS_MAC ? event.metaKey : event.ctrlKey) || event.altKey || event.repeat) return false;
  // A Cyrillic or Greek layout has no such letter, so there the key's place counts.
  return /^[ -~]+$/.test(event.key) ? event.key.toUpperCase() === key.toUpperCase() : event.code === `Key${key}`;
}

/** Answers a shortcut while the page is shown and no dialog is open. A page's answer comes before the shell's. */
export function useShortcut(name: Shortcut, answer: () => void, scope: 'page' | 'shell' = 'page'): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    if (event.defaultPrevented || !isShortcut(event, name) || document.querySelector('dialog[open]')) return;
    event.preventDefault();
    answer();
  });
  useEffect(() => {
    const target = scope === 'page' ? document : window;
    const listener = (event: Event): void => onKeyDown(event as KeyboardEvent);
    target.addEventListener('keydown', listener);
    return () => target.removeEventListener('keydown', listener);
  }, [scope]);
}
