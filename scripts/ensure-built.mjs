// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './run.mjs';
import { BUILD_STAMP, root, computeSourceDigest } from './sources.mjs';

const readJson = (file) => JSON.parse(readFileSync(join(root, file), 'utf8'));

function isInstalled() {
  // npm writes this file last, so an interrupted install does not count.
  if (!existsSync(join(root, 'node_modules/.package-lock.json'))) return false;
  const installed = readJson('node_modules/.package-lock.json').packages;
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

// `prepare` runs inside an install, and must not start another.
if (process.env.npm_lifecycle_event === 'prepare') {
  if (!existsSync(join(root, 'node_modules/@typescript/native'))) {
    console.error('The development dependencies were left out, so nothing is built.');
    process.exit(0);
  }
} else if (!isInstalled()) {
  console.error('Installing dependencies...');
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
    shell: process.platform === 'win32',
  });
}
if (process.argv.includes('--install-only')) process.exit(0);
if (!existsSync(BUILD_STAMP) || readFileSync(BUILD_STAMP, 'utf8') !== computeSourceDigest()) {
  console.error('Building...');
  run(process.execPath, [join(root, 'scripts/build.mjs')]);
}
