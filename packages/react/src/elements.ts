// The controls as custom elements, for any framework or none. Importing this defines them. It is built with React inside.
import type { LicensingBridge } from '@keyseal/licensing/bridge';
import { defineElements } from './elements/define.js';
import type {
  KeysealBannerElement,
  KeysealButtonElement,
  KeysealDialogElement,
  KeysealFeatureElement,
} from './elements/types.js';

export { configureElements } from './elements/stage.js';
export type * from './elements/types.js';
export type { LicensingBridge };

declare global {
  interface HTMLElementTagNameMap {
    'keyseal-dialog': KeysealDialogElement;
    'keyseal-banner': KeysealBannerElement;
    'keyseal-button': KeysealButtonElement;
    'keyseal-feature': KeysealFeatureElement;
  }
}

// Absent on a server, and in a host's unit tests.
if (typeof customElements !== 'undefined') defineElements();
