// The contract between the main process and a page. It holds no Node or Electron code.
export { BRIDGE_NAME } from '@keyseal/licensing/bridge';
export type {
  Handout,
  LicenseState,
  LicensingBridge,
  Link,
  ShownLicense,
  ShownResult,
} from '@keyseal/licensing/bridge';
export type { ApiOf, BridgeError, Subscribe } from './ipc/types.js';
