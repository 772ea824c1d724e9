// The time of short commands, and the queries and processor time of an idle `serve`.
// Usage: node bench/start-up.mjs [--baseline DIR] [--runs N] [--idle-seconds N]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';

import { runCommand } from './interfaces/commands.mjs';

const ROOT = join(import.meta.dirname, '..');
/** V8 compiles and compacts for a while after a start. */
const WARM_UP_MS = 60_000;
const COMMANDS = {
  '--version': ['--version'],
  'inspect --requests': ['inspect', '--requests', join(ROOT, 'examples/feed.hl7')],
  'roster list': ['roster', 'list'],
  'plan paper-s2.json': ['plan', join(ROOT, 'examples/days/paper-s2.json')],
};

const { values: options } = parseArgs({
  options: {
    baseline: { type: 'string' },
    runs: { type: 'string', default: '7' },
    'idle-seconds': { type: 'string', default: '120' },
  },
});
const checkouts = [ROOT, ...(options.baseline ? [options.baseline] : [])].map((root) => ({
  root,
  env: {
    DRAGOMAN_DATA_DIR: mkdtempSync(join(tmpdir(), 'dragoman-bench-')),
    DRAGOMAN_HTTP_PORT: '0',
    DRAGOMAN_MLLP_PORT: '0',
  },
}));

async function timeCommand({ root, env }, args) {
  const { problem, milliseconds } = await runCommand(root, args, env);
  if (problem) throw new Error(`${root}: ${args.join(' ')}: ${problem}`);
  return milliseconds;
}

async function measureIdleServer({ root, env }) {
  const preload = ['--require', join(import.meta.dirname, 'interfaces/query-counter.cjs')];
  const server = spawn(process.execPath, [...preload, join(root, 'bin/dragoman'), 'serve'], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const exited = once(server, 'exit');
  const readCounters = async () => (server.send('read'), (await once(server, 'message'))[0]);
  try {
    const seconds = Number(options['idle-seconds']);
    await sleep(WARM_UP_MS);
    const before = await readCounters();
    await sleep(1000 * seconds);
    const after = await readCounters();
    return [
      (after.queryCount - before.queryCount) / seconds,
      (after.cpuMicroseconds - before.cpuMicroseconds) / seconds / 1e4,
    ];
  } finally {
    server.kill();
    await exited;
  }
}

function printRow(name, values, digits) {
  const ratio = values.length > 1 ? [(values[0] / values[1]).toFixed(2)] : [];
  console.log(`| ${[name, ...values.map((value) => value.toFixed(digits)), ...ratio].join(' | ')} |`);
}

try {
  for (const checkout of checkouts)
    await timeCommand(checkout, ['roster', 'import', join(checkout.root, 'examples/roster.csv')]);
  console.log(
    options.baseline
      ? '| Measure | This | Baseline | Ratio |\n| --- | --: | --: | --: |'
      : '| Measure | This |\n| --- | --: |',
  );
  for (const [name, args] of Object.entries(COMMANDS)) {
    const times = checkouts.map(() => []);
    for (let run = 0; run < Number(options.runs); run++)
      for (const [index, checkout] of checkouts.entries()) times[index].push(await timeCommand(checkout, args));
    printRow(
      `\`${name}\`, median ms`,
      times.map((samples) => samples.sort((left, right) => left - right)[samples.length >> 1]),
      0,
    );
  }
  const idle = await Promise.all(checkouts.map(measureIdleServer));
  printRow(
    'Idle `serve`, queries a second',
    idle.map(([queries]) => queries),
    1,
  );
  printRow(
    'Idle `serve`, percent of a core',
    idle.map(([, percent]) => percent),
    2,
  );
} finally {
  for (const { env } of checkouts) rmSync(env.DRAGOMAN_DATA_DIR, { recursive: true, force: true });
}
