const TIER_PATTERNS = {
  unit: String.raw`/(libs|services)/.*(?<!\.integration)\.spec\.ts$`,
  integration: String.raw`/(libs|services)/.*\.integration\.spec\.ts$`,
  system: String.raw`/test/.*\.spec\.ts$`,
};
const tier = process.env.DRAGOMAN_TEST_TIER;
if (tier && !TIER_PATTERNS[tier])
  throw new Error(`--tier is ${tier}; expected ${Object.keys(TIER_PATTERNS).join(', ')}`);

/** @type {import('jest').Config} */
export default {
  roots: ['<rootDir>/libs', '<rootDir>/services', '<rootDir>/test'],
  testRegex: (tier ? [TIER_PATTERNS[tier]] : Object.values(TIER_PATTERNS)).map(
    (pattern) => `^${RegExp.escape(import.meta.dirname)}${pattern}`,
  ),
  // Jest's own runner loads Nest and TypeORM again for each file, in a context where code runs several times slower.
  runner: 'jest-light-runner/child-process',
  transform: {},
  setupFiles: ['<rootDir>/test/support/source-loader.mjs'],
  setupFilesAfterEnv: ['<rootDir>/test/support/test-timeouts.mjs'],
  testSequencer: '<rootDir>/test/support/tier-sequencer.mjs',
};
