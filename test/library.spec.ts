import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from '#test/cli';

const manual = readFileSync(join(ROOT, 'docs/model.md'), 'utf8').split('## As a library')[1];
const runCommonJs = (source) =>
  promisify(execFile)(process.execPath, ['--input-type=commonjs', '--eval', source], { cwd: ROOT });

it("runs the manual's example through require", async () => {
  const { stdout, stderr } = await runCommonJs(/```js\n(.*?)```/s.exec(manual)[1]);
  expect(stdout).toMatch(/'PT-ru-1'.*\] \d+/s);
  expect(stderr).toBe('');
});

it('exports only the documented functions', async () => {
  const { stdout } = await runCommonJs("console.log(Object.keys(require('dragoman/planning')).join())");
  const names = stdout.trim().split(',');
  expect(names).toHaveLength(8);
  expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([]);
});
