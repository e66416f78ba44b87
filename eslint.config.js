import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import ts from 'typescript-eslint';

const SHARED = ['protocol', 'dsp', 'core'];
const FEATURES = ['capmgr', 'encoder', 'eas', 'sdr', 'gpio', 'gauges', 'headend', 'store', 'monitor', 'http'];
const FOLDERS = [...SHARED, ...FEATURES, 'app', 'cli'];

/** Who may import whom: see docs/architecture.md. `app` and `cli` may import everything. */
const MAY_IMPORT = {
  protocol: [],
  dsp: [],
  core: ['protocol'],
  ...Object.fromEntries(FEATURES.map((folder) => [folder, SHARED])),
};

const layering = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const barred = FOLDERS.filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${barred.join('|')})/`,
      message: `${folder}/ may import only from: ${[folder, ...allowed].join(', ')}.`,
    },
  ];
  if (folder === 'protocol')
    patterns.push({
      regex: '^node:(fs|net|dgram|http|child_process|timers)',
      message: 'protocol/ does no I/O and has no clock.',
    });
  return { files: [`server/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default defineConfig(
  { ignores: ['dist', '.tap'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.ts', '**/*.svelte'], extends: [ts.configs.recommended] },
  {
    files: ['server/**/*.ts'],
    ignores: ['server/dsp/assembly/**'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    // Callbacks are taken out of option objects throughout, and none of them uses `this`.
    rules: { '@typescript-eslint/unbound-method': 'off' },
  },
  {
    files: ['**/*.ts', '**/*.svelte'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }] },
  },
  layering,
  svelte.configs.recommended,
  { files: ['**/*.svelte', '**/*.svelte.ts'], languageOptions: { parserOptions: { parser: ts.parser } } },
  { files: ['web/**', 'test/web/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['web/src/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '^#http/', allowTypeImports: true, message: 'Only types.' },
            { regex: '/server/', message: 'Import types from #http/.' },
          ],
        },
      ],
    },
  },
);
