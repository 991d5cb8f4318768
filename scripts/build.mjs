// Builds everything, or the parts that are named: node scripts/build.mjs [cli] [packages] [libraries] [activation] [issuer]
import { main } from './lib/run.mjs';

const PARTS = {
  cli: async () => (await import('./build/cli.mjs')).buildCli(),
  packages: async () => (await import('./build/packages.mjs')).buildPackages(),
  libraries: async () => (await import('./build/libraries.mjs')).buildLibraries(),
  activation: async () => (await import('./build/activation.mjs')).buildActivation(),
  issuer: async () => (await import('./build/issuer.mjs')).buildIssuer(),
};

await main(async () => {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
  for (const name of names) {
    if (!Object.hasOwn(PARTS, name))
      throw new Error(`Cannot build "${name}". Choose from: ${Object.keys(PARTS).join(', ')}.`);
    await PARTS[name]();
    console.error(`Built ${name}.`);
  }
});
