export { defineProduct, isKeysealError } from '@keyseal/licensing/model';
export { startLicensing } from './licensing/start.js';
export type { Licensing, LicensingOptions } from './licensing/types.js';
