// Process and table helpers for the planning benchmarks.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { formatPercent } from '#format';

const resolvePath = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const getExamplePath = (name) => resolvePath(`../examples/days/${name}.json`);
export const readExample = (name) => JSON.parse(readFileSync(getExamplePath(name), 'utf8'));
export const formatShare = (share) => formatPercent(share, 1);

export const runDragoman = (...args) => runCheckout(resolvePath('..'), args);

/**
 * Runs a checkout's command as a whole process. Returns its JSON result with its time, processor time and peak memory,
 * or undefined if it has not answered after `timeoutMs`.
 */
export function runCheckout(checkout, args, timeoutMs = undefined) {
  const command = ['--require', resolvePath('planning-usage.cjs'), join(checkout, 'bin/dragoman'), ...args, '--json'];
  const startedAt = performance.now();
  const limits = { maxBuffer: 1 << 28, timeout: timeoutMs, killSignal: 'SIGKILL' };
  const run = spawnSync(process.execPath, command, { encoding: 'utf8', ...limits });
  const seconds = (performance.now() - startedAt) / 1000;
  if (run.error?.code === 'ETIMEDOUT') return undefined;
  if (run.status !== 0) throw new Error(run.stderr.split('\n')[0]);
  const { userCPUTime, maxRSS } = JSON.parse(run.stderr.trim().split('\n').at(-1));
  return { ...JSON.parse(run.stdout), seconds, cpu: userCPUTime / 1e6, megabytes: maxRSS / 1024 };
}

export function printTable(header, rows) {
  console.log(`${[header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')}\n`);
}
