import { protectConfigFile, setConfigFileValue, systemProvider } from '../src/index.js';

/** Protects each section in the way that its name says, or with `set`, sets a value in each. */
async function run(verb, ...sections) {
  for (const section of sections) {
    const options = { scope: /machine/i.test(section) ? 'machine' : 'user', dotnet: /dotnet/i.test(section) };
    if (verb === 'set') await setConfigFileValue('web.config', `${section}/a`, '2', { providers: [systemProvider()] });
    else await protectConfigFile('web.config', section, systemProvider(undefined, options));
  }
}

void run(...process.argv.slice(2));
