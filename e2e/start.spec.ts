import { spawnSync } from 'node:child_process';
import { ROOT } from '../scripts/lib/run.mjs';
import { expect, test } from './support/app.js';

test('without a display, npm start says so and runs the round trip through the command', () => {
  test.skip(process.platform !== 'linux', 'Only Linux can be without a display.');
  const env = { ...process.env, DISPLAY: '', WAYLAND_DISPLAY: '' };
  const { status, stdout, stderr } = spawnSync(process.execPath, ['scripts/start.mjs'], {
    cwd: ROOT,
    env,
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(
    /There is no display[^]*keyseal issue[^]*Valid \(ok\)[^]*statistics +true\nMask personal data +false/,
  );
});
