import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import jsdoc from 'eslint-plugin-jsdoc';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each package builds on, besides all that those build on. */
const layers = {
  linalg: [],
  lti: ['linalg'],
  balanced: ['lti'],
  h2opt: ['balanced'],
  fractional: ['balanced'],
  fopid: ['fractional'],
  'discrete-2d': ['balanced'],
  io: ['lti'],
  reduce: ['h2opt', 'fractional', 'discrete-2d', 'io'],
  plot: ['lti'],
  cli: ['reduce', 'plot', 'fopid'],
};

const below = (name) => layers[name].flatMap((lower) => [lower, ...below(lower)]);

function layerRules(name, files, mayUseNode) {
  const allowed = [...new Set(below(name))];
  const patterns = [
    {
      regex: `^@mor/(?!(${allowed.join('|')})(/|$))`,
      message: `@mor/${name} builds only on: ${allowed.join(', ') || 'no other package'}.`,
    },
    ...(mayUseNode
      ? []
      : [{ group: ['node:*', '@mor/io/node'], message: 'This code also runs in the browser.' }]),
  ];
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  globalIgnores(['**/dist/', '**/generated/', '**/build/', '**/.docusaurus/', '**/.turbo/']),
  js.configs.recommended,
  typescript.configs.strict,
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: globals.node } },
  { rules: { eqeqeq: 'error' } },
  {
    files: ['packages/*/src/**/*.ts'],
    plugins: { jsdoc },
    rules: {
      'jsdoc/require-jsdoc': [
        'error',
        {
          publicOnly: true,
          enableFixer: false,
          require: { FunctionDeclaration: true, ClassDeclaration: true },
          contexts: [
            'TSInterfaceDeclaration',
            'TSTypeAliasDeclaration',
            'ExportNamedDeclaration > VariableDeclaration',
          ],
        },
      ],
    },
  },
  Object.keys(layers).map((name) => layerRules(name, `packages/${name}/src/**/*.ts`, name === 'cli')),
  layerRules('io', 'packages/io/src/node/**/*.ts', true),
);
