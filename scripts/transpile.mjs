// Brings dist/ up to date with the changed server files, without a type check. For quick edit-and-run loops.
import { mkdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformFileSync } from '@swc/core';
import { root, listSourceFiles } from './sources.mjs';
import { swcOptions } from './swc-options.mjs';

const getModifiedTime = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

for (const file of listSourceFiles().filter((name) => /(?<!\.d)\.ts$/.test(name) && !/[\\/]web[\\/]/.test(name))) {
  const source = join(root, file);
  const target = join(root, 'dist', file.replace(/\.ts$/, '.js'));
  if (getModifiedTime(target) >= getModifiedTime(source)) continue;
  try {
    const { code } = transformFileSync(source, swcOptions);
    mkdirSync(dirname(target), { recursive: true });
    // A running process must never load half a file.
    writeFileSync(`${target}.${process.pid}`, code);
    renameSync(`${target}.${process.pid}`, target);
  } catch (error) {
    console.error(`${file}: ${error.message}`);
    process.exitCode = 1;
  }
}
