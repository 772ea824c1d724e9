// Each workbook and schedule export is imported as expected, or refused with a message that says what it is.
import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const reference = resolve(process.argv[2]);
const root = fileURLToPath(new URL('../..', import.meta.url));

const args = [join(reference, 'check-workbooks.mjs'), join(reference, 'workbooks')];
if (spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' }).status !== 0) process.exitCode = 1;
