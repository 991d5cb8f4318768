import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';

const APPS = ['@keyseal/cli', '@keyseal/activation', '@keyseal/issuer'];
const VENDOR_ONLY = ['@keyseal/desk', '@keyseal/licensing/issuing', '@keyseal/config/authoring'];

/** Imports point one way: apps → packages → licensing. */
function forbidImports(files, names) {
  const patterns = [
    { group: [...APPS, ...names], message: 'Imports point one way, and vendor code stays out of customer apps.' },
    { regex: '^\\.\\./.*/src(/|$)', message: 'Import another workspace by its package name.' },
  ];
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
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
  forbidImports(['{apps,packages}/*/src/**'], []),
  forbidImports(['packages/core/src/**'], ['@keyseal/*']),
  forbidImports(['packages/config/src/**'], ['@keyseal/desk', '@keyseal/electron', '@keyseal/react']),
  forbidImports(['packages/desk/src/**'], ['@keyseal/electron', '@keyseal/react']),
  forbidImports(['packages/{electron,react}/src/**', 'apps/activation/src/**'], VENDOR_ONLY),
);
