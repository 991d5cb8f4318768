import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** From the bottom up. Each may import only from those before it. */
const LAYERS = [
  'core',
  'licensing',
  'react',
  'electron',
  'config',
  'desk',
  'server',
  'testing',
  'cli',
  'issuer',
  'activation',
];
const APPS = LAYERS.slice(LAYERS.indexOf('cli'));
const SHIPPED = ['core', 'licensing', 'react', 'electron', 'config', 'activation'];
/** The packages that run in plain Node, below the apps. */
const WINDOWLESS = ['config', 'desk', 'server', 'testing'];

const VENDOR_CODE = {
  regex: '^@keyseal/(desk|server)|/(issuing|authoring)(\\.js$|/|$)',
  message: "Vendor code stays out of customers' apps. Move this file under issuing/.",
};

function importRules(name) {
  const above = new Set([...LAYERS.slice(LAYERS.indexOf(name)), ...APPS]);
  const forbidden = [...above, ...(WINDOWLESS.includes(name) ? ['react', 'electron'] : [])];
  const oneWay = [
    { regex: `^@keyseal/(${forbidden.join('|')})(/|$)`, message: 'Imports point one way: see docs/architecture.md.' },
    { regex: '^\\.\\./.*/src(/|$)', message: 'Import another workspace by its package name.' },
  ];
  const source = `{apps,packages}/${name}/src`;
  const restrict = (patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });
  return [
    { files: [`${source}/**`], rules: restrict(SHIPPED.includes(name) ? [...oneWay, VENDOR_CODE] : oneWay) },
    { files: [`${source}/issuing/**`, `${source}/{issuing,authoring}.ts`], rules: restrict(oneWay) },
  ];
}

export default typescript.config(
  { ignores: ['**/dist/', '**/dist-test/', 'release/', '.cache/', '.demo/', 'test-results/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['{apps,packages}/*/src/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      'max-lines': ['error', 300],
    },
  },
  {
    files: ['{apps,packages}/*/src/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  LAYERS.flatMap(importRules),
);
