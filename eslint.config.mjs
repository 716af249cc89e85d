import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';

/** The folders of `src/editor`, from the top down. Each may import only from those in a later line. */
const editorLayers = [
  ['api', 'agents'],
  ['refactorings', 'provider'],
  ['review', 'view'],
  ['folders'],
  ['changes'],
  ['platform'],
];

const layerRules = editorLayers.flatMap((layer, depth) =>
  layer.map((folder) => {
    const barred = editorLayers.slice(0, depth + 1).flatMap((each) => each.filter((other) => other !== folder));
    // `../../api` is the public types, which every layer may use.
    const up = (levels) => `^(\\.\\./){${levels}}(${[...barred, '\\.\\./webview'].join('|')})/`;
    return [`src/editor/${folder}/*.ts`, `src/editor/${folder}/*/*.ts`].map((files, index) => ({
      files: [files],
      rules: {
        'no-restricted-imports': [
          'error',
          { patterns: [{ regex: up(index + 1), message: `'${folder}' may import only from the layers below it.` }] },
        ],
      },
    }));
  }),
);

export default defineConfig(
  globalIgnores(['dist', 'out', '.vscode-test']),
  js.configs.recommended,
  ts.configs.recommended,
  { rules: { eqeqeq: 'error' } },
  {
    files: ['src/**/*.{ts,tsx}', '{scripts,bench,example}/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: "LogicalExpression[operator='??'] > UnaryExpression.right[operator='-']",
          message: 'An index that stands for "none" hides a broken invariant. Use present(), or handle undefined.',
        },
      ],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ['src/core/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^vscode$|/editor/|/api$', message: 'The core knows nothing of the editor.' }] },
      ],
    },
  },
  {
    files: ['src/editor/**'],
    ignores: ['src/editor/platform/pickers.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['showQuickPick', 'showInputBox'].map((property) => ({
          property,
          message: 'Over a webview this can lose the focus. Use platform/pickers.',
        })),
      ],
    },
  },
  layerRules,
);
