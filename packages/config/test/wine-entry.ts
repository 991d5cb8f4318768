import { systemProtector } from '@keyseal/licensing';
import { createStoredKey, decryptSecret, encryptSecret, openConfig, openStoredKey } from '../src/index.js';
import { protectConfigFile, readConfig, setConfigFileValue, setConfigValue, systemProvider } from '../src/index.js';

const providers = [systemProvider()];

async function protect() {
  await protectConfigFile('app.config', 'connectionStrings', providers[0]);
  await setConfigFileValue('app.config', 'connectionStrings/Logs', 'added', { providers });
  const { protector, publicKey } = await createStoredKey('stored.key');
  return { protector, secret: await encryptSecret('a token', publicKey) };
}

async function read(secret) {
  const section = '<appSettings><add key="A" value="é" /></appSettings>';
  const blob = Buffer.from(await (await systemProtector()).protect(Buffer.from(section, 'utf-16le'))).toString(
    'base64',
  );
  const dotnet = `<configuration><appSettings configProtectionProvider="DataProtectionConfigurationProvider">
    <EncryptedData><CipherData><CipherValue>${blob}</CipherValue></CipherData></EncryptedData></appSettings></configuration>`;
  const { content } = await setConfigValue(dotnet, 'appSettings/B', '2', { providers });
  return {
    entries: await openConfig('app.config', { providers }).entries('connectionStrings'),
    secret: await decryptSecret(secret, await openStoredKey('stored.key')),
    dotnet: await readConfig(content, { providers }).entries('appSettings'),
    keepsDotnetForm: content.includes('<EncryptedData><CipherData>'),
  };
}

void (process.argv[2] ? read(process.argv[2]) : protect()).then((result) => console.log(JSON.stringify(result)));
