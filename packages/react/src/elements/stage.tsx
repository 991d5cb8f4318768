// One React tree draws every element, each in its shadow root, so that they share the license and the dialog.
import type { ReactElement, ReactNode } from 'react';
import { createPortal } from 'react-dom';
import { createRoot } from 'react-dom/client';
import type { Root } from 'react-dom/client';
import { LicenseProvider } from '../license/provider.js';
import { StyleRoot } from '../theme/styles.js';
import type { ElementOptions } from './types.js';

const onStage = new Map<ShadowRoot, { key: string; content: ReactNode }>();
let options: ElementOptions = {};
let root: Root | undefined;
let count = 0;

/**
 * Sets the language and wording of all of Keyseal's elements. Call it again to change them.
 *
 * @example
 * configureElements({ language: 'de', strings: { de: { activate: 'Freischalten' } } });
 */
export function configureElements(changes: ElementOptions): void {
  options = { ...options, ...changes };
  if (root) draw();
}

/** @internal */
export function enterStage(shadow: ShadowRoot, content: ReactNode): void {
  onStage.set(shadow, { key: onStage.get(shadow)?.key ?? String((count += 1)), content });
  draw();
}

/** @internal */
export function leaveStage(shadow: ShadowRoot): void {
  onStage.delete(shadow);
  draw();
}

function draw(): void {
  const portals = [...onStage].map(([shadow, { key, content }]): ReactElement =>
    createPortal(<StyleRoot.Provider value={shadow}>{content}</StyleRoot.Provider>, shadow, key),
  );
  root ??= createRoot(document.createDocumentFragment());
  root.render(<LicenseProvider {...options}>{portals}</LicenseProvider>);
}
