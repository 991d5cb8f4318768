import { createContext, useContext } from 'react';
import { en } from './en.js';
import { createText } from './text.js';
import type { Text } from './text.js';

export const TextContext = createContext<Text>(createText(en, 'en'));

/** The strings in the user's language; English outside a `LicenseProvider`. */
export function useText(): Text {
  return useContext(TextContext);
}
