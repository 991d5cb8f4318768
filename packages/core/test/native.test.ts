import { expect, test } from 'vitest';
import { whyNotLoaded } from '../src/native.js';

test('a library that Windows cannot load points to the Visual C++ runtime, and only there', () => {
  const error = Object.assign(new Error('The specified module could not be found.\r\nC:\\app\\index.node'), {
    code: 'ERR_DLOPEN_FAILED',
  });
  const said = 'The system says: The specified module could not be found. C:\\app\\index.node.';
  expect(whyNotLoaded(error, 'linux', 'x64')).toBe(said);
  expect(whyNotLoaded(error, 'win32', 'x64')).toBe(
    `${said} It may need the Microsoft Visual C++ Redistributable, which a new Windows lacks.`,
  );
});
