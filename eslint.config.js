import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The layers, each of which may import those before it: see docs/architecture.md. */
const SHARED = ['protocol', 'dsp', 'core', 'config', 'links', 'contracts'];
const FEATURES = [
  'capmgr',
  'encoder',
  'eas',
  'sdr',
  'gpio',
  'gauges',
  'headend',
  'store',
  'health',
  'notices',
  'system',
  'http',
];
const FOLDERS = [...SHARED, ...FEATURES, 'app', 'cli'];

/** `app` and `cli` may import everything. */
const MAY_IMPORT = {
  protocol: [],
  dsp: [],
  core: ['protocol'],
  config: ['protocol', 'core'],
  links: ['protocol', 'dsp', 'core', 'config'],
  contracts: ['protocol', 'core', 'config'],
  ...Object.fromEntries(FEATURES.map((folder) => [folder, SHARED])),
};

/** Inside a feature, values pass one way: a stage takes only types from a later one. */
const STAGES = {
  capmgr: ['screening', 'in-force', 'wording', 'change', 'plan'],
  sdr: ['multipath', 'fm', 'rds', 'combining', 'receivers', 'verifier', 'simulated'],
};

/** The only files at the top of these folders. Any other belongs in one of their parts. */
const AT_THE_TOP = {
  core: ['places', 'report', 'restartable', 'system-error', 'version'],
  capmgr: ['intake', 'cap-manager', 'real-alerts', 'fleet-reporter', 'effects', 'group-by'],
  eas: ['eas-encoder', 'activation-rules', 'header-alert', 'weekly-test'],
  sdr: ['loopback', 'loopback-settings', 'signal-path'],
  app: ['station', 'appliance', 'status-report'],
};

const restrict = (files, patterns) => ({ files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } });

const layering = Object.entries(MAY_IMPORT).flatMap(([folder, allowed]) => {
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
  const stages = STAGES[folder] ?? [];
  return [
    restrict(`server/${folder}/**`, patterns),
    ...stages.slice(0, -1).map((stage, i) =>
      restrict(`server/${folder}/${stage}/**`, [
        ...patterns,
        {
          regex: `^\\.\\./(${stages.slice(i + 1).join('|')})/`,
          allowTypeImports: true,
          message: `That stage comes after ${stage}/.`,
        },
      ]),
    ),
  ];
});

const strays = (files, allowed, message) => ({
  files: [files],
  ignores: allowed,
  rules: { 'no-restricted-syntax': ['error', { selector: 'Program', message }] },
});

const placing = [
  strays(
    'server/**/*.ts',
    FOLDERS.map((folder) => `server/${folder}/**`),
    'Give this folder its layer in eslint.config.js.',
  ),
  ...Object.entries(AT_THE_TOP).map(([folder, names]) =>
    strays(
      `server/${folder}/*.ts`,
      names.map((name) => `server/${folder}/${name}.ts`),
      `Put this file in one of the parts of ${folder}/.`,
    ),
  ),
];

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
  placing,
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
