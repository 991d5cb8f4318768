#!/usr/bin/env node
// `verify` has a small bundle of its own, because scripts run it at every start.
const bundle = process.argv[2] === 'verify' ? '../dist/verify-only.cjs' : '../dist/main.cjs';

if (require('node:fs').existsSync(require('node:path').join(__dirname, bundle))) {
  require(bundle);
} else {
  console.error('keyseal: The command is not built yet. Run "npm run build".');
  process.exitCode = 2;
}
