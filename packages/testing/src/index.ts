export { activateApp, enterLicense, licenseReason, openActivationForm, readRequest, readUid } from './pages.js';
export type { EntryOutcome } from './pages.js';
export { createTestVendor } from './vendor.js';
export type { TestOrder, TestVendor, TestVendorOptions } from './vendor.js';
