import type { VerifyResult } from '@keyseal/licensing';
import type { ShownResult } from '../bridge.js';

export function shownResult(result: VerifyResult): ShownResult {
  if (!result.license) return result;
  // Named one by one, so that whatever a license gains later stays in the main process.
  const { id, type, uid, createdAt, licenseClass, appName, fields, terms } = result.license;
  return { ...result, license: { id, type, uid, createdAt, licenseClass, appName, fields, terms } };
}
