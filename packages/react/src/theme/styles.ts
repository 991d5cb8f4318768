import { createContext, useContext, useInsertionEffect } from 'react';
import { CONTROL_STYLES } from './controls.js';
import { TOKENS } from './tokens.js';

const sheets = new Map<string, CSSStyleSheet>();

/** The shadow root that the controls are in, where the page's styles do not reach. */
export const StyleRoot = createContext<ShadowRoot | undefined>(undefined);

/** Adds the controls' styles, and `extra`, to the page once. A constructed sheet needs no import and passes a strict CSP. */
export function useStyles(extra?: string): void {
  const root = useContext(StyleRoot);
  useInsertionEffect(() => {
    adopt(TOKENS + CONTROL_STYLES, root);
    if (extra) adopt(extra, root);
  }, [extra, root]);
}

function adopt(css: string, root: DocumentOrShadowRoot = document): void {
  // Absent in jsdom, where a host's unit tests run.
  if (!('adoptedStyleSheets' in root)) return;
  let sheet = sheets.get(css);
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(css);
    sheets.set(css, sheet);
  }
  if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets.push(sheet);
}

export function classes(...names: Array<string | false | undefined>): string {
  return names.filter(Boolean).join(' ');
}
