import { build } from 'esbuild';
import { join } from 'node:path';
import { ROOT } from '../lib/run.mjs';
import { NODE_BUNDLE } from './options.mjs';

const LIBRARIES = /^(@xmldom\/xmldom|xml-crypto\/.*|semver\/functions\/.*|node-wmi)$/;
const FILE = 'on-demand.cjs';

/** An esbuild plugin that moves the libraries which licensing loads late to a file of their own, so a start reads less. */
export const onDemand = {
  name: 'on-demand',
  setup(bundler) {
    const moved = new Set();
    bundler.onResolve({ filter: LIBRARIES }, ({ path, kind, importer }) =>
      kind !== 'import-statement' && /licensing[\\/]src/.test(importer) ? { path, namespace: 'on-demand' } : undefined,
    );
    bundler.onResolve({ filter: /./, namespace: 'on-demand' }, ({ path }) => ({ path, external: true }));
    bundler.onLoad({ filter: /./, namespace: 'on-demand' }, ({ path }) => {
      moved.add(path);
      return { contents: `module.exports = require('./${FILE}')['${path}']();` };
    });
    bundler.onEnd(async () => {
      const loaders = [...moved].sort().map((path) => `'${path}': () => require('${path}')`);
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
