import { expect, test } from 'vitest';
import { readFixtures } from './read-fixtures.js';
import { fixture } from './support.js';

test('files of the first version of every format still open', async () => {
  const sections = ['rsa', 'dotnet', 'tripledes', 'passphrase', 'secret', 'system'];
  const names = [...sections, 'sections', 'manifest', 'asset', 'jwe', 'blocks', 'map', 'fresh'];
  expect(await readFixtures(fixture('.'))).toEqual(Object.fromEntries(names.map((name) => [name, 'größe'])));
});
