import { build } from 'esbuild';
import { join } from 'node:path';
import { ROOT } from '../lib/run.mjs';
import { NODE_BUNDLE } from './options.mjs';

/** Libraries that checking an ordinary license does not use, and the names that the code takes from them. */
const LIBRARIES = {
  '@xmldom/xmldom': ['DOMParser'],
  'xml-crypto/lib/c14n-canonicalization.js': ['C14nCanonicalization'],
  'xml-crypto/lib/exclusive-canonicalization.js': ['ExclusiveCanonicalization'],
  'node-wmi': ['Query'],
};
const FILE = 'on-demand.cjs';

/** An esbuild plugin that moves those libraries to a file of their own, read on first use. They are most of a start. */
export const onDemand = {
  name: 'on-demand',
  setup(bundler) {
    bundler.onResolve({ filter: /^(@xmldom\/xmldom|xml-crypto|node-wmi)/ }, ({ path, importer }) =>
      path in LIBRARIES && /licensing[\\/]src/.test(importer) ? { path, namespace: 'on-demand' } : undefined,
    );
    bundler.onResolve({ filter: /./, namespace: 'on-demand' }, ({ path }) => ({ path, external: true }));
    bundler.onLoad({ filter: /./, namespace: 'on-demand' }, ({ path }) => {
      const getters = LIBRARIES[path].map(
        (name) => `get ${name}() { return require('./${FILE}')['${path}']().${name}; }`,
      );
      return { contents: `module.exports = { ${getters.join(', ')} };` };
    });
    bundler.onEnd(async () => {
      const loaders = Object.keys(LIBRARIES).map((path) => `'${path}': () => require('${path}')`);
      await build({
        ...NODE_BUNDLE,
        stdin: {
          contents: `module.exports = { ${loaders.join(', ')} };`,
          resolveDir: join(ROOT, 'packages/licensing'),
        },
        outfile: join(bundler.initialOptions.outdir, FILE),
        minifyWhitespace: true,
      });
    });
  },
};
