import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli, runCliJson } from '#test/cli';
import { createTempDirectory } from '#test/scratch';
import {
  createDay,
  createForecast,
  createFullTimer,
  createSingleScenario,
  createPartTimer,
} from '../../../../libs/planning/src/testing/day-samples.js';

describe('dragoman sensitivity', () => {
  const scratch = createTempDirectory();
  afterAll(scratch.remove);
  const save = (day) => {
    const path = join(scratch.path, 'day.json');
    writeFileSync(path, JSON.stringify(day));
    return path;
  };

  it('raises one parameter at a time, and shows each sweep as a table and as charts', async () => {
    const path = save(
      createDay({
        interpreters: [
          createFullTimer('F', ['es'], { regularMinutes: 60 }),
          createPartTimer('P', ['so'], { fixedCost: 100 }),
        ],
        forecast: undefined,
        scenarios: createSingleScenario(['es', '08:00', 40], ['es', '08:20', 60], ['so', '08:00', 200]),
      }),
    );
    const { sweeps } = await runCliJson(['sensitivity', path, '--threads', '1']);
    const base = { fixed: 100, waiting: 30, overtime: 30, extraTime: 20, remote: 0 };
    expect(sweeps.map(({ parameter, points }) => [parameter, points.length, points[5].outcome.parts])).toEqual([
      ['overtimeRate', 6, { ...base, overtime: 60 }],
      ['fixedCost', 6, { ...base, fixed: 200 }],
      ['extraTimeRate', 6, { ...base, extraTime: 40 }],
      ['waitingPenalty', 6, { ...base, waiting: 60 }],
    ]);

    const report = join(scratch.path, 'report.html');
    const { stdout } = await runCli(['sensitivity', path, '--threads', '1', '--html', report]);
    expect(stdout).toMatch(/\+100% +1 +1 +\$280 +\$200 +\$30 +\$30 +\$20 +6\.7 +100\.0%/);
    expect(stdout).toContain('The arrival rate is not swept');
    const html = readFileSync(report, 'utf8');
    expect(html.match(/<svg/g)).toHaveLength(16);
    expect(html).toContain('<td>$180 → $280</td>');
    expect(html).not.toMatch(/NaN|undefined|<script|https?:/);
  });

  it('hires more as arrivals rise', async () => {
    const interpreters = ['P1', 'P2', 'P3', 'P4'].map((id) => createPartTimer(id, ['es']));
    const path = save(createDay({ interpreters, forecast: createForecast({ es: 0.4 }) }));
    const { sweeps } = await runCliJson([
      'sensitivity',
      path,
      '--samples',
      '10',
      '--validation',
      '20',
      '--dispatch',
      'live',
      '--threads',
      '2',
    ]);
    const { parameter, points } = sweeps[4];
    expect([parameter, points[0].outcome.dispatch]).toEqual(['emergencyRate', 'fast']);
    expect(points[5].hiresByLanguage.es).toBeGreaterThan(points[0].hiresByLanguage.es);
  });
});
