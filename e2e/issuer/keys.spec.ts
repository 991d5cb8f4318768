import { execFileSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isInstalled } from '../../scripts/lib/system-tools.mjs';
import { button } from '../support/activation.js';
import { dialog, fillIn, generate, goTo, issue, licenseText, screen, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { chooseIn, expect, MACHINE, test, uidOf } from './fixtures.js';

const SOFTHSM = '/usr/lib/softhsm/libsofthsm2.so';

test('a key is rotated, and the old one dropped', async ({ start, desk, verify }) => {
  const { page } = await start();
  const keys = await goTo(page, 'Keys');
  const card = (name) => keys.getByRole('group', { name });
  await button(keys, 'Create a key').click();
  await submit(dialog(page, 'Create a key'), 'Create key', { Name: 'Second key' });
  await expect(card('Second key')).toContainText(/RSA 3072.*Not used/);
  await expect(button(card('Example Software'), 'Drop…')).toHaveCount(0);
  await button(card('Second key'), 'Make active…').click();
  await expectAccessible(page, 'issuer-make-active');
  await submit(dialog(page, 'Sign Table Workbench with this key?'), 'Make active');
  await expect(card('Example Software')).toContainText('Retired');
  await expectAccessible(page, 'issuer-keys');
  await button(card('Example Software'), 'Drop…').click();
  await submit(dialog(page, 'Drop Example Software'), 'Drop key');
  await button(keys, 'Change password…').click();
  await expectAccessible(page, 'issuer-password');
  await submit(dialog(page, 'Set the keyring password'), 'Set password', {
    'New keyring password': 'a new password',
    'Type it again': 'a new password',
  });
  await desk.keyring.unlock('a new password');

  const [key, ...others] = (await desk.keyring.status()).keys;
  expect(others).toEqual([]);
  const text = await issue(page, { [MACHINE]: uidOf(1) });
  const { bytes } = await desk.keyring.exportCertificate(key.thumbprint);
  expect([(await verify(text)).reason, (await verify(text, { certificates: [bytes] })).reason]).toEqual([
    'untrusted',
    'ok',
  ]);

  await button(await goTo(page, 'Keys'), 'Retire…').click();
  await submit(dialog(page, 'Retire this key'), 'Retire');
  await expect(await goTo(page, 'Issue')).toContainText('has no active key');
});

test('a key on a token signs, and needs its PIN again after Lock', async ({ start, scratch, verify }) => {
  test.skip(!isInstalled('softhsm'), 'SoftHSM is not installed.');
  const [tokens, pem] = [join(scratch, 'tokens'), join(scratch, 'key.pem')];
  const env = { SOFTHSM2_CONF: join(scratch, 'softhsm2.conf') };
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  mkdirSync(tokens);
  writeFileSync(env.SOFTHSM2_CONF, `directories.tokendir = ${tokens}\n`);
  writeFileSync(pem, privateKey.export({ type: 'pkcs8', format: 'pem' }));
  const util = (...args) =>
    execFileSync('softhsm2-util', [...args, '--pin', '123456'], { env: { ...process.env, ...env } });
  util('--init-token', '--free', '--label', 'Safe', '--so-pin', '87654321');
  util('--import', pem, '--token', 'Safe', '--label', 'signing', '--id', '01');

  const running = await start({ locked: true, env });
  const { page } = running;
  await button(await goTo(page, 'Keys'), 'Use a hardware token').click();
  const adding = dialog(page, 'Use a hardware token');
  await chooseIn(running, adding, SOFTHSM);
  await fillIn(adding, { PIN: '123456' });
  await button(adding, 'Find keys').click();
  await fillIn(adding, { 'Table Workbench': true });
  await expectAccessible(page, 'issuer-token');
  await submit(adding, 'Add key');
  await expect(screen(page)).toContainText('on the token Safe');
  await button(page, 'Lock').click();

  await fillIn(await goTo(page, 'Issue'), { [MACHINE]: uidOf(1) });
  await generate(page);
  await expect(dialog(page, 'Unlock the token').getByLabel('PIN')).toBeFocused();
  await expectAccessible(page, 'issuer-pin');
  await submit(dialog(page, 'Unlock the token'), 'Unlock', { PIN: '123456' });
  expect((await verify(await licenseText(page).inputValue(), { certificates: [publicKey] })).reason).toBe('ok');
});
