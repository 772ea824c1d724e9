import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTempDirectory } from '#test/scratch';
import { runCli } from '../testing/in-process.js';

const FILES = 'test/fixtures/spreadsheets';
const scratch = createTempDirectory();
afterAll(() => scratch.remove());

describe('advise', () => {
  it("works from a department's files, with prices from a settings file", async () => {
    const [settings, html] = ['settings.json', 'advice.html'].map((name) => join(scratch.path, name));
    writeFileSync(settings, JSON.stringify({ remote: { pricePerMinute: '$0.95' } }));
    const files = [`${FILES}/log-local-statuses.csv`, '--roster', `${FILES}/roster-from-payroll.csv`];
    const { code, stdout, stderr } = await runCli([
      'advise',
      ...files,
      '--settings',
      settings,
      '--html',
      html,
      '--json',
    ]);
    expect([code, stderr]).toEqual([0, expect.stringMatching(/Patient Type +ED[^]*Replaying past days: 50%/)]);
    expect(JSON.parse(stdout)).toMatchObject({
      positions: [],
      judgesStaff: true,
      period: { from: '2026-11-08', to: '2026-11-30' },
    });
    expect(readFileSync(html, 'utf8')).toMatch(
      /Employ nobody new[^]*\$0\.95 a minute[^]*roster-from-payroll\.csv: .*time and a half/,
    );
  });

  it('refuses a page that it could not write before it starts', async () => {
    const { code, stderr } = await runCli([
      'advise',
      'examples/history.csv',
      '--roster',
      'examples/roster.csv',
      '--html',
      'no/such/advice.html',
    ]);
    expect([code, stderr]).toEqual([2, 'dragoman: no/such/advice.html: no such file or directory\n']);
  });
});
