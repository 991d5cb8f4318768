#!/usr/bin/env node
// `verify` and `status` have small bundles of their own, because scripts run them at every start.
const command = process.argv[2];
const bundle = ['verify', 'status'].includes(command) ? `../dist/${command}-only.cjs` : '../dist/main.cjs';

if (require('node:fs').existsSync(require('node:path').join(__dirname, bundle))) {
  require(bundle);
} else {
  console.error('keyseal: The command is not built yet. Run "npm run build".');
  process.exitCode = 2;
}
