import { openAsset, openConfig, secretProvider, verifyConfigFile } from '@keyseal/config';
import { chmodSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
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

test("a web.config with a group, a file above its folder and another computer's section", async ({
  start,
  office,
  scratch,
}) => {
  const running = await start();
  const { page, answerOpen } = running;
  const file = join(scratch, 'site', 'web.config');
  const blob = Buffer.concat([Buffer.from('AQAAANCMnd8BFdERjHoAwE/Cl+sBAAAA', 'base64'), Buffer.alloc(24, 4)]);
  mkdirSync(join(scratch, 'site'));
  writeFileSync(join(scratch, 'shared.config'), '<appSettings><add key="Shared" value="1" /></appSettings>');
  writeFileSync(
    file,
    `<configuration>
      <appSettings file="..\\shared.config" />
      <connectionStrings configProtectionProvider="DataProtectionConfigurationProvider">
        <EncryptedData><CipherData><CipherValue>${blob.toString('base64')}</CipherValue></CipherData></EncryptedData>
      </connectionStrings>
      <system.net><mailSettings><smtp><network password="hunter2" /></smtp></mailSettings></system.net>
    </configuration>`,
  );
  chmodSync(file, 0o660);
  const { ino, mode } = statSync(file);
  const main = await goTo(page, 'Configuration');
  const row = (name) => main.getByRole('row', { name });
  await answerOpen(file);
  await button(main, 'Open a file…').click();
  await expect(main).toContainText('takes values from "../shared.config", which is outside');
  await expect(row('connectionStrings')).toContainText('One computer');
  await expectAccessible(page, 'issuer-config-outside');

  const adding = dialog(page, 'Add a value');
  await button(row('appSettings'), 'Add a value…').click();
  await fillIn(adding, { Name: 'Mode', Value: 'live' });
  await button(adding, 'Save value').click();
  await expect(adding).toContainText('Close this dialog and choose "Allow a folder…"');
  await button(adding, 'Cancel').click();
  await answerOpen(scratch);
  await button(main, 'Allow a folder…').click();
  await expect(button(main, 'Allow a folder…')).toBeHidden();
  await button(row('appSettings'), 'Add a value…').click();
  await submit(adding, 'Save value', { Name: 'Mode', Value: 'live' });

  await button(row('connectionStrings'), 'Unprotect…').click();
  await expect(dialog(page, 'Unprotect')).toContainText('only on the computer where it was protected');
  await expectAccessible(page, 'issuer-unprotect-machine');
  await button(dialog(page, 'Unprotect'), 'Cancel').click();

  await button(row('system.net/mailSettings/smtp'), 'Protect…').click();
  const protecting = dialog(page, 'Protect system.net/mailSettings/smtp');
  await chooseIn(running, protecting, office.certificateFile);
  await fillIn(protecting, { 'In the form that .NET Framework reads': true });
  await expect(protecting).toContainText('.NET 5 and later cannot read this form');
  await expectAccessible(page, 'issuer-protect-dotnet');
  await submit(protecting, 'Protect');
  await button(main, 'Sign…').click();
  await submit(dialog(page, 'Sign the file'), 'Sign');
  await expect(main).toContainText('The signature holds for the whole file.');

  const config = openConfig(file, { certificates: [office.key.certificate], allowFolder: scratch });
  expect(await config.entries('appSettings')).toEqual({ Mode: 'live', Shared: '1' });
  expect(readFileSync(file, 'utf8')).toContain('<smtp configProtectionProvider="RsaProtectedConfigurationProvider">');
  expect(statSync(file)).toMatchObject({ ino, mode });
});
