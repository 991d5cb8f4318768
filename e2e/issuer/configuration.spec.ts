import { openAsset, openConfig, secretProvider, verifyConfigFile } from '@keyseal/config';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { button } from '../support/activation.js';
import { dialog, fillIn, goTo, submit } from '../support/issuer.js';
import { expectAccessible } from '../support/screens.js';
import { chooseIn, expect, PASSWORD, test } from './fixtures.js';

const CONFIG = `<?xml version="1.0" encoding="utf-8"?>
<configuration>
  <appSettings>
    <add key="Endpoint" value="https://api.example.com" />
  </appSettings>
  <connectionStrings>
    <add name="Orders" connectionString="Server=db;Password=hunter2" />
  </connectionStrings>
</configuration>
`;

test('a configuration is protected, added to and signed, and other files signed and sealed', async ({
  start,
  office,
  scratch,
}) => {
  const running = await start();
  const { page, answerOpen, answerSave } = running;
  const [file, copy] = [join(scratch, 'app.config'), join(scratch, 'shipped.config')];
  const certificates = [office.key.certificate];
  writeFileSync(file, CONFIG);
  const main = await goTo(page, 'Configuration');
  const row = (name) => main.getByRole('row', { name });
  await answerOpen(file);
  await button(main, 'Open a file…').click();
  await expect(main).toContainText('The file is not signed.');

  await button(row('connectionStrings'), 'Protect…').click();
  const protecting = dialog(page, 'Protect connectionStrings');
  await chooseIn(running, protecting, office.certificateFile);
  await expect(protecting).toContainText('This looks like a license-signing key');
  await expectAccessible(page, 'issuer-protect');
  await submit(protecting, 'Protect');
  await expect(row('connectionStrings')).toContainText('RSA key');
  expect(readFileSync(file, 'utf8')).not.toContain('hunter2');
  await button(row('connectionStrings'), 'Unprotect…').click();
  const opening = dialog(page, 'Unprotect connectionStrings');
  await chooseIn(running, opening, office.keyFile);
  await expectAccessible(page, 'issuer-unprotect');
  await submit(opening, 'Unprotect', { 'Password of the key file': PASSWORD });
  expect(readFileSync(file, 'utf8')).toBe(CONFIG);

  await answerSave(copy);
  await button(row('connectionStrings'), 'Protect…').click();
  await submit(protecting, 'Protect', {
    "A feature's secret": true,
    'Write a copy, and leave this file readable': true,
  });
  await expect(row('connectionStrings')).toContainText("Feature's secret");
  expect(readFileSync(file, 'utf8')).toBe(CONFIG);
  await button(row('connectionStrings'), 'Add a value…').click();
  await expectAccessible(page, 'issuer-add-value');
  await submit(dialog(page, 'Add a value'), 'Save value', { Name: 'Reports', Value: 'Server=<r>;Password=a&b' });
  await button(main, 'Sign…').click();
  await fillIn(dialog(page, 'Sign the file'), { 'Chosen sections; users may edit the rest': true, appSettings: true });
  await expectAccessible(page, 'issuer-sign');
  await submit(dialog(page, 'Sign the file'), 'Sign');
  await expect(main).toContainText('The signature holds for appSettings.');
  await expectAccessible(page, 'issuer-configuration');
  const shipped = openConfig(copy, { certificates, providers: [secretProvider(office.secret)] });
  expect(await shipped.get('connectionStrings/Reports')).toBe('Server=<r>;Password=a&b');

  await button(row('appSettings'), 'Protect…').click();
  await submit(dialog(page, 'Protect appSettings'), 'Protect', {
    'A passphrase': true,
    Passphrase: 'open sesame',
    'Type it again': 'open sesame',
  });
  await expect(main.getByRole('alert')).toContainText('changed after it was signed');
  await button(main, 'Sign…').click();
  await submit(dialog(page, 'Sign the file'), 'Sign', { 'The whole file': true });
  expect(verifyConfigFile(copy, { certificates, mustCover: 'whole' }).reason).toBe('ok');

  const [asset, manifest, sealed] = ['prices.json', 'files.manifest', 'prices.sealed'].map((name) =>
    join(scratch, name),
  );
  writeFileSync(asset, '{"pro":99}');
  await answerOpen(asset);
  await answerSave(sealed);
  await button(main, 'Seal an asset…').click();
  await expectAccessible(page, 'issuer-seal');
  await submit(dialog(page, 'Seal an asset'), 'Choose the file…');
  expect(openAsset(readFileSync(sealed), office.secret).toString()).toBe('{"pro":99}');
  await answerSave(manifest);
  await button(main, 'Sign files…').click();
  await submit(dialog(page, 'Sign files'), 'Choose files…');
  await answerOpen(manifest);
  await button(main, 'Verify a manifest…').click();
  await expect(main).toContainText('The signature holds for 1 file.');
  writeFileSync(asset, '{"pro":0}');
  await button(main, 'Verify a manifest…').click();
  await expect(main.getByRole('alert')).toContainText('prices.json');
});
