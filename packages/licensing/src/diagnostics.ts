// The single steps behind an activation, for tools that explain a machine or a verdict.
export { productFolderName } from './activation/folder-names.js';
export { DeviceKeys } from './activation/device-keys.js';
export type { StatePlaces } from './activation/folders.js';
export { resetActivation } from './activation/reset.js';
export { diagnosisOf, hardwareFrom } from './hardware/probe.js';
export { publicHalf } from './machine/device-key.js';
export { createRequest, formatRequest } from './machine/request.js';
export { judge } from './verify/judge.js';
export { createRefreshCall } from './online/refresh-call.js';
export { faultOfServerUrl } from './product/links.js';
