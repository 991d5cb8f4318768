import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { signConfigFile } from '../src/authoring.js';
import { configWith, folderWith, reasonOf, signed, signer } from './support.js';

test.each([
  ['appSettings', '<appSettings file="part.config" />'],
  ['connectionStrings', '<connectionStrings configSource="part.config" />'],
  ['smtp', '<system.net><mailSettings><smtp configSource="part.config" /></mailSettings></system.net>'],
])('the own file of %s is signed only through the main file', async (name, reference) => {
  const path = folderWith({ 'app.config': configWith(reference), 'part.config': `<${name} />` });
  await expect(signConfigFile(path('part.config'), signer)).rejects.toMatchObject({
    code: 'bad-section',
    message: expect.stringContaining('Sign the main configuration file'),
  });
  expect(readFileSync(path('part.config'), 'utf8')).toBe(`<${name} />`);
  expect((await signConfigFile(path('app.config'), signer)).files).toEqual(['part.config']);
});

test.each(['settings', 'client', 'prices'])('a file with the root %s is signed', async (root) => {
  expect(reasonOf(await signed(`<${root}><add key="a" value="1" /></${root}>`))).toBe('ok');
});
