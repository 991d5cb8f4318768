export { connectChannels, subscribeTo } from './ipc/expose.js';
export { exposeLicensing } from './licensing/expose.js';
