export { connectChannels, subscribeTo } from './ipc/expose.js';
