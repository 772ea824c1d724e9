import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTempDirectory } from '#test/scratch';
import { runCli, runCliJson } from '../testing/in-process.js';

const HISTORY = 'examples/history.csv';
const ZONE = ['--timezone', 'America/Chicago'];
const scratch = createTempDirectory();
afterAll(() => scratch.remove());

describe('forecast', () => {
  it('uses only the rows before the date', async () => {
    const [header, ...rows] = readFileSync(HISTORY, 'utf8').trim().split('\n');
    const shorter = join(scratch.path, 'shorter.csv');
    writeFileSync(shorter, [header, ...rows.filter((row) => row < '2026-06-02')].join('\n'));
    const result = await runCliJson(['forecast', HISTORY, '--date', '2026-06-02', ...ZONE]);
    expect(Math.abs(result.languages.es.expectedArrivals - 8.8)).toBeLessThan(1.5);
    expect(result.languages.es.interval90).toEqual([expect.any(Number), expect.any(Number)]);
    expect(await runCliJson(['forecast', shorter], { DRAGOMAN_TIMEZONE: 'America/Chicago' })).toEqual(result);
  });

  it('prints arrivals and lengths for people', async () => {
    const { stdout } = await runCli(['forecast', HISTORY, ...ZONE]);
    expect(stdout).toMatch(
      /ED arrivals on 2026-09-14[^]*Spanish \(es\) +10\.\d\d +\d to \d\d[^]*outpatient +all .* gamma/,
    );
  });

  it('refuses a date that has no history before it', async () => {
    const { code, stderr } = await runCli(['forecast', HISTORY, '--date', '2026-03-16']);
    expect([code, stderr]).toEqual([2, expect.stringContaining('no session is before 2026-03-16')]);
  });
});

describe('backtest', () => {
  it('reports the model beside both baselines', async () => {
    const { model, flat, mean28, days } = await runCliJson(['backtest', HISTORY, ...ZONE]);
    expect(days).toBe(154);
    expect(model.deviance).toBeLessThan(0.95 * Math.min(flat.deviance, mean28.deviance));
    const { stdout } = await runCli(['backtest', HISTORY, ...ZONE]);
    expect(stdout).toMatch(new RegExp(`Flat rate +${flat.deviance.toFixed(4)}`));
  });

  it('refuses a history that is too short', async () => {
    const { code, stderr } = await runCli(['backtest', HISTORY, '--warm-up', '400']);
    expect([code, stderr]).toEqual([2, expect.stringContaining('Days with ED history: 182')]);
  });
});
