import { join } from 'node:path';
import { ROOT } from '../lib/run.mjs';

/** Native modules cannot be bundled. */
export const NATIVE_MODULES = ['libsql', 'pkcs11js', '@primno/dpapi'];

export const BUNDLE = { bundle: true, tsconfig: join(ROOT, 'tsconfig.json'), absWorkingDir: ROOT, logLevel: 'warning' };

// CommonJS, because node-wmi bundles in no other form.
export const NODE_BUNDLE = {
  ...BUNDLE,
  platform: 'node',
  target: 'node20.18',
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  external: ['electron', 'pg-native', ...NATIVE_MODULES],
};
