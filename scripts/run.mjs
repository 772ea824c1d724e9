import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from './sources.mjs';

/** Runs a step in the project's root, and ends this process if it fails. Standard output stays free for results. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (error) console.error(`${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

export function runPackage(script, ...args) {
  run(process.execPath, [join(root, 'node_modules', script), ...args]);
}
