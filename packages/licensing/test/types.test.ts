import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';

const PROGRAM = `
  import { createActivation, createVerifier, defineProduct } from '../src/index.js';
  const product = defineProduct({
    appName: 'A',
    licenseClass: 'L',
    fields: {
      On: { type: 'boolean' },
      Seats: { type: 'integer' },
      Edition: { type: 'enum', values: ['Basic', 'Pro'] },
      Until: { type: 'date' },
      Since: { type: 'date', default: '2020-01-01' },
      Note: { type: 'string', optional: true },
      Modules: { type: 'list' },
      Rights: { type: 'list', layout: 'spaced', choices: ['Read'] },
      'Owner.Name': { type: 'string', xml: 'Owner/Name', term: 'customer' },
    },
    trial: { days: 3, fields: { On: true } },
    validate: ({ fields }) => fields.Seats > 0,
  });
  // Released programs tell the types and the values apart like this, so neither union may grow.
  type Released = 'boolean' | 'string' | 'integer' | 'decimal' | 'enum' | 'date' | 'datetime' | 'list';
  const shown = (type: import('../src/index.js').FieldType, value: import('../src/index.js').FieldValue) =>
    [type satisfies Released, typeof value === 'object' ? value.join() : value];
  const result = await createVerifier({ product, certificates: [] }).verify('');
  export const fields = result.valid ? result.license.fields : (undefined as never);
  // @ts-expect-error A refused result may have no license.
  result.license.fields;
  // @ts-expect-error Only a boolean field is a feature.
  createActivation({ product, certificates: [], dataDir: '' }).has('Seats');`;

it('infers the types of the fields from the product definition', () => {
  const path = join(import.meta.dirname, 'sample.ts').replaceAll('\\', '/');
  const options = {
    strict: true,
    skipLibCheck: true,
    types: ['node'],
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
  };
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram([path], options, {
    ...host,
    getSourceFile: (name, version) =>
      name === path ? ts.createSourceFile(name, PROGRAM, version) : host.getSourceFile(name, version),
  });
  const [file, checker] = [program.getSourceFile(path), program.getTypeChecker()];
  expect(program.getSemanticDiagnostics(file).map(({ messageText }) => messageText)).toEqual([]);

  const [fields] = checker.getExportsOfModule(checker.getSymbolAtLocation(file));
  const types = checker
    .getTypeOfSymbol(fields)
    .getProperties()
    .map((field) => [field.name, checker.typeToString(checker.getTypeOfSymbol(field))]);
  expect(Object.fromEntries(types)).toEqual({
    On: 'boolean',
    Seats: 'number',
    Edition: '"Basic" | "Pro"',
    Until: 'string | undefined',
    Since: 'string',
    Note: 'string | undefined',
    Modules: 'readonly string[]',
    Rights: 'readonly string[]',
    'Owner.Name': 'string',
  });
});
