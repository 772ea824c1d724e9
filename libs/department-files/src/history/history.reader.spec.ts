import { DEFAULT_PRIORS, fitHistory, forecastDay, buildHistory } from '#forecast';
import { readSessionLog } from './history.reader.js';

const read = (lines: string[], options = {}) =>
  readSessionLog(Buffer.from(lines.join('\n')), 'past.csv', { timeZone: 'America/Chicago', ...options });
const HEADER = 'start,language,class,minutes';

describe('readSessions', () => {
  it("puts every form of time in the site's zone", async () => {
    const starts = [
      '2026-03-14 23:30',
      '2026-03-15T04:30:00Z',
      '2026-03-15T05:30+01:00',
      '3/14/2026 11:30 PM',
      '46095.98',
    ];
    const { sessions } = await read([HEADER, ...starts.map((start) => `${start},SPANISH,ED,30`)]);
    expect(sessions).toMatchObject(
      starts.map(() => ({ date: '2026-03-14', hour: 23, language: 'es', class: 'emergency' })),
    );
  });

  it.each([
    ['UTC-5', 10, 0],
    ['GMT+5:30', 23, 30],
  ])('converts times from the fixed offset %s', async (zone, hour, minute) => {
    const { sessions } = await read(['start,language,time zone', `2026-03-14 10:00,es,${zone}`]);
    expect(sessions).toMatchObject([{ hour, minute }]);
  });

  it('reads a report with a title, other headers, and date and time apart', async () => {
    const { sessions, warnings } = await read([
      'Calls;;;',
      'Date;Start time;Language;Duration',
      '14.03.2026;14:05;Hmong;12,5',
    ]);
    expect(sessions).toMatchObject([
      { date: '2026-03-14', hour: 14, language: 'hmn', class: 'emergency', minutes: 12.5 },
    ]);
    expect(warnings).toEqual([expect.stringContaining('no "class" column')]);
  });

  it('does not guess between day and month', async () => {
    const lines = [HEADER, '03/04/2026 10:00,es,emergency,30'];
    await expect(read(lines, { skipBadRows: true })).rejects.toThrow('--date-order');
    expect((await read(lines, { dateOrder: 'dmy' })).sessions[0].date).toBe('2026-04-03');
  });

  it('keeps labels that it does not know, and says so', async () => {
    const labels = ['Chinese', 'CHINESE', '__proto__', '', 'English'];
    const { sessions, warnings } = await read([
      HEADER,
      ...labels.map((label) => `2026-03-14 10:00,${label},emergency,30`),
    ]);
    const model = fitHistory(buildHistory(sessions, 'UTC').days);
    const { languages, forecast } = forecastDay(model, '2026-03-15', { timeZone: 'UTC', priors: DEFAULT_PRIORS });
    expect(Object.keys(languages)).toEqual(['Chinese', '__proto__', 'und']);
    expect(forecast.emergencyArrivalsPerHour).toEqual({});
    expect(warnings.join(' ')).toMatch(/English.*"Chinese" \(2\), "__proto__" \(1\).*no language/);
  });

  it('stops at a bad row unless told to skip it, but counts a row whose length is bad', async () => {
    const lines = [HEADER, '2026-03-14 10:00,es,emergency,long', '2026-03-14 11:00,es,dental,30'];
    await expect(read(lines)).rejects.toThrow('past.csv, row 3, column "class": "dental" is not emergency');
    const { sessions, warnings } = await read(lines, { skipBadRows: true });
    expect(sessions).toMatchObject([{ hour: 10, minutes: null }]);
    expect(warnings).toEqual([expect.stringContaining('row 2'), expect.stringContaining('row 3')]);
  });

  it('takes no-shows and cancellations from a status column', async () => {
    const rows = ['completed', 'No-show', 'Cancelled'].map((status) => `2026-03-14 10:00,es,outpatient,30,${status}`);
    const { days } = buildHistory((await read([`${HEADER},status`, ...rows])).sessions, 'UTC');
    expect(days).toMatchObject([{ appointments: 2, noShows: 1, lengths: [{ minutes: 30 }] }]);
  });

  it('refuses a file with no sessions', async () => {
    await expect(read([HEADER])).rejects.toThrow('past.csv: the file holds no sessions');
  });
});
