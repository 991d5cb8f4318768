// A customer's program: app.cjs ACTION DATA_DIR [SETTINGS]. It prints a line of JSON for each outcome.
import { createActivation } from '@keyseal/licensing';
import { subscribe } from 'node:diagnostics_channel';
import { readFileSync, writeSync } from 'node:fs';

const [action, dataDir, settings = '{}'] = process.argv.slice(2);
const { daysAhead = 0, ...options } = JSON.parse(settings);
const activation = createActivation({
  product: JSON.parse(readFileSync('product.json', 'utf8')),
  certificates: [readFileSync('vendor.pem')],
  dataDir,
  backupDirs: [`${dataDir}-state`, `${dataDir}-home`],
  clock: () => new Date(Date.now() + daysAhead * 86_400_000),
  ...options,
});

let programs = 0;
subscribe('child_process', () => (programs += 1));
const print = (outcome) => writeSync(1, `${JSON.stringify({ ...outcome, programs, at: Date.now() })}\n`);
const verdict = ({ reason, messageId }) => print({ reason, messageId });
process.on('exit', () => print({ exit: true }));

const actions = {
  request: async () => print({ request: await activation.request() }),
  activate: async () => verdict(await activation.activate(readFileSync('license.lic'))),
  check: async () => verdict(await activation.check()),
  deactivate: () =>
    activation.deactivate().then(
      (receipt) => print({ receipt }),
      ({ code }) => print({ code }),
    ),
  // Runs until the license is refused, or for `runMs`.
  watch() {
    const running = setTimeout(() => undefined, options.runMs);
    activation.watch((result) => {
      verdict(result);
      if (!result.valid) clearTimeout(running);
    });
  },
};
void actions[action]();
