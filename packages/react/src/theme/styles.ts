import { useInsertionEffect } from 'react';
import { CONTROL_STYLES } from './controls.js';
import { TOKENS } from './tokens.js';

const sheets = new Map<string, CSSStyleSheet>();

/** Adds the controls' styles, and `extra`, to the page once. A constructed sheet needs no import and passes a strict CSP. */
export function useStyles(extra?: string): void {
  useInsertionEffect(() => {
    adopt(TOKENS + CONTROL_STYLES);
    if (extra) adopt(extra);
  }, [extra]);
}

function adopt(css: string): void {
  // Absent in jsdom, where a host's unit tests run.
  if (!('adoptedStyleSheets' in document)) return;
  let sheet = sheets.get(css);
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(css);
    sheets.set(css, sheet);
  }
  if (!document.adoptedStyleSheets.includes(sheet)) document.adoptedStyleSheets.push(sheet);
}

export function classes(...names: Array<string | false | undefined>): string {
  return names.filter(Boolean).join(' ');
}
