import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import importX, { createNodeResolver } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

const services = ['ingest', 'forecasting', 'optimizer', 'dispatcher', 'notifier'];
const pureLibraries = [
  'planning',
  'statistics',
  'forecast',
  'languages',
  'clinical',
  'input',
  'time',
  'staffing',
  'billing',
  'format',
];
const tests = ['**/*.spec.ts', '**/testing/**', 'test/**'];

const noServices = { regex: '^#services/', message: 'Services learn of each other through events.' };
const noReachingOut = {
  regex: `^(\\.\\./)+(libs|services|[a-z0-9-]+/src)/`,
  message: 'Import another library by its #name, and another service not at all.',
};
const restrict = (files, ...patterns) => ({
  files,
  ignores: tests,
  rules: { 'no-restricted-imports': ['error', { patterns: [noReachingOut, ...patterns] }] },
});

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      'object-shorthand': ['error', 'properties'],
      'no-useless-rename': 'error',
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: tests, languageOptions: { globals: globals.jest } },
  {
    files: ['{libs,services,migrations}/**/*.{ts,tsx}'],
    ignores: tests,
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['{libs,services}/**/*.{ts,tsx}'],
    ignores: tests,
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/resolver-next': [
        createNodeResolver({
          extensions: ['.ts', '.tsx'],
          extensionAlias: { '.js': ['.ts', '.js'] },
          conditionNames: ['dragoman-source', 'import', 'default'],
        }),
      ],
    },
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
  },
  restrict(['libs/**'], noServices),
  restrict(['services/console/src/**'], noServices, {
    regex: '^#tables/(?!console$)',
    importNamePattern: '^[A-Z][a-z]',
    allowTypeImports: true,
    message: 'Read the tables of another service through its query functions.',
  }),
  {
    files: ['services/console/src/**'],
    ignores: tests,
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'TemplateElement[value.raw=/(FROM|JOIN) (?!console_|event_dead_letter|site )[a-z]/]',
          message: 'Put this SQL in libs/tables/src/<owner>/queries.',
        },
      ],
    },
  },
  restrict(['services/console/web/src/**'], {
    regex: '^#(?!(format|time)$)',
    allowTypeImports: true,
    message: 'Other libraries do not load in a browser. Import only their types.',
  }),
  restrict(['services/cli/**']),
  ...services.map((service) =>
    restrict([`services/${service}/**`], noServices, {
      regex: `^#tables/(?!${service}($|/))`,
      message: 'A service uses its own tables. Only the console reads those of others.',
    }),
  ),
  restrict(
    pureLibraries.map((library) => `libs/${library}/**`),
    noServices,
    {
      regex:
        '^(@nestjs/|typeorm|pg$|node:(fs|net|http|child_process|worker_threads)|#(database|events|platform|tables))',
      message: 'This library is pure: no Nest and no I/O.',
    },
  ),
);
