import { build } from 'esbuild';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NODE_BUNDLE } from '../../../scripts/build/options.mjs';

async function vendorCodeIn(entry) {
  const { metafile } = await build({
    ...NODE_BUNDLE,
    entryPoints: [join(import.meta.dirname, '../src', entry)],
    write: false,
    metafile: true,
  });
  return Object.keys(metafile.inputs).filter((path) =>
    /^packages\/.*(issuing(?!\/notices|\/derive\/names)|authoring)/.test(path),
  );
}

test("a customer's entry reaches no signing or PFX code", async () => {
  expect(await vendorCodeIn('index.ts')).toEqual([]);
  expect(await vendorCodeIn('authoring.ts')).toContain('packages/licensing/src/issuing/sign-xml.ts');
});
