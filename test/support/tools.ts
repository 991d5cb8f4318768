import { describe } from 'vitest';
import { isInstalled } from '../../scripts/lib/system-tools.mjs';

/** `describe` for a suite that needs outside tools: skipped without them, except in CI, where it fails. */
export function describeWith(...tools) {
  return describe.skipIf(process.env.CI !== 'true' && !tools.every(isInstalled));
}
