// Each sequence of messages, and each order from the chart, leaves the needs open that it should.
import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const reference = resolve(process.argv[2]);
const root = fileURLToPath(new URL('../..', import.meta.url));

for (const folder of ['sequences', 'orders', 'order-updates']) {
  const args = [join(reference, 'check-sequences.mjs'), join(reference, folder)];
  if (spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
