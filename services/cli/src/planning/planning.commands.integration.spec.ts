import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli, runCliJson } from '#test/cli';
import { createTempDirectory } from '#test/scratch';
import { ProgressLine } from './progress-line.js';

const LISTED = 'examples/days/paper-s2.json';
const scratch = createTempDirectory();
afterAll(scratch.remove);

it('plans a day with listed scenarios, and evaluates that team at the same cost', async () => {
  const plan = await runCliJson(['plan', LISTED, '--schedules']);
  expect(plan).toMatchObject({ objective: 599.5, lowerBound: 599.5, proven: true });
  expect(plan.schedules[1][0]).toEqual({
    patient: expect.any(String),
    interpreter: expect.any(String),
    start: expect.stringMatching(/^\d\d:\d\d$/),
  });
  expect(await runCliJson(['evaluate', LISTED, '--hire', plan.hires.join()])).toMatchObject({
    hires: plan.hires,
    objective: 599.5,
  });
});

it('describes a pinned plan for people', async () => {
  const { stdout, stderr } = await runCli(['plan', LISTED, '--pin-in', 'PT-ru-2', '--pin-out', 'PT-es-4']);
  expect(stdout).toMatch(/PT-ru-2 +Russian +all day +\$56\.00/);
  expect(stdout).not.toContain('PT-es-4');
  expect(stdout).toContain('Proven optimal');
  expect(stderr).toBe('');
});

it('describes blocks for people, with money paid apart from what is priced', async () => {
  const hire = ['--hire', 'PT-es-2@10:00-17:00', '--dispatch', 'live', '--validation', '2', '--schedules'];
  const { stdout } = await runCli(['evaluate', 'examples/days/campus-small.json', ...hire]);
  expect(stdout).toMatch(/PT-es-2 +Spanish +10:00-17:00 +\$280\.00/);
  expect(stdout).toMatch(/Money paid +\$.*\nWaiting penalty, not paid +\$.*\nRemote penalty, not paid +\$.*\nTotal/);
  expect(stdout).toMatch(/09:15 +Phone or video +O3/);
});

it('samples with the seed and the sizes that it is given', async () => {
  const sizes = '--method saa --seed 5 --samples 2 --replications 2 --validation 10 --threads 2 --no-explain';
  const plan = await runCliJson(['plan', 'examples/days/paper.json', ...sizes.split(' ')]);
  const gap = plan.bounds.upper - plan.bounds.lower;
  expect(plan).toMatchObject({ seed: 5, bounds: { gap }, live: { scenarios: 10 }, reasons: [] });
});

it('answers at the time limit', async () => {
  const plan = await runCliJson(['plan', 'examples/days/busy-s30.json', '--time-limit', '0.001']);
  expect(plan).toMatchObject({ proven: false, timedOut: true });
  expect(plan.lowerBound).toBeLessThan(586.77);
  expect(plan.objective).toBeGreaterThan(586.76);
});

it('exports an LP file', async () => {
  const file = join(scratch.path, 'day.lp');
  expect(await runCliJson(['plan', LISTED, '--export-lp', file])).toEqual({ file });
  expect(readFileSync(file, 'utf8')).toMatch(/^\\ .*clique form[^]*\nMinimize\n[^]*\nEnd\n$/);
});

it('names the cause of bad input and exits with 2', async () => {
  const broken = join(scratch.path, 'broken.json');
  writeFileSync(broken, JSON.stringify({ ...JSON.parse(readFileSync(LISTED, 'utf8')), unservedFactor: 'two' }));
  const cases: [string[], RegExp][] = [
    [['plan', broken], /broken\.json.*unservedFactor/],
    [['plan', LISTED, '--method', 'guess'], /auto, saa, tabu, evp, mip/],
    [['plan', LISTED, '--export-lp', join(scratch.path, 'missing/day.lp')], /no such file or directory/],
    [['evaluate', LISTED, '--hire', 'PT-xx-1'], /PT-xx-1/],
  ];
  for (const [args, message] of cases) {
    expect(await runCli(args)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
  }
});

it('keeps progress on one line of a terminal, and erases it', () => {
  const written: string[] = [];
  const line = new ProgressLine({ write: (text) => written.push(text), columns: 41 });
  line.show({ stage: 'Solving', done: 1, total: 2, objective: 1200, lowerBound: 1100 });
  line.clear();
  expect(written).toEqual(['\r\x1b[KSolving 1/2, best $1,200.00, bound $1,10', '\r\x1b[K']);
});
