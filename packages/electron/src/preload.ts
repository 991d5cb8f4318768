export { connectChannels, subscribeTo } from './ipc/expose.js';
export { exposeLicensing } from './licensing/expose.js';
// Brings the type of window.keyseal along.
export type { LicensingBridge } from './bridge.js';
