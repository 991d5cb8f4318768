export { defineProduct, isKeysealError } from '@keyseal/licensing/model';
export { startLicensing } from './licensing/start.js';
export type { Licensing, LicensingOptions, OnlineLicensing } from './licensing/types.js';
