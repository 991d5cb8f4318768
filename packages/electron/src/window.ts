export { ensureLicense, openActivationWindow } from './window/activation-window.js';
export type { ActivationWindowOptions } from './window/activation-window.js';
