import { fhirSourceSchema } from '#fhir';
import { siteSchema } from '#reference';
import { isFullReadDue, isPollDue, getSearchWindow } from './poll-schedule.js';

const source = fhirSourceSchema.parse({ baseUrl: 'https://ehr.example.org', pollSeconds: 3600, fullReadMinutes: 1440 });
const buildSite = (settings = {}) =>
  siteSchema.parse({ id: 'main', name: 'Main', timeZone: 'America/Chicago', settings });
const parseLocalTime = (time: string, day = '12') => Date.parse(`2027-03-${day}T${time}:00-06:00`);

describe('the poll schedule', () => {
  it('polls and reads in full shortly before the cut-off, whatever the intervals', () => {
    const checkDue = (last: number, now: number, site = buildSite()) => [
      isPollDue(source, site, { notBefore: 0 } as never, last, now),
      isFullReadDue(source, site, { fullReadAt: last, lacks: [] }, now),
    ];
    expect(checkDue(parseLocalTime('16:30'), parseLocalTime('16:39'))).toEqual([false, false]);
    expect(checkDue(parseLocalTime('16:30'), parseLocalTime('16:40'))).toEqual([true, true]);
    expect(checkDue(parseLocalTime('16:41'), parseLocalTime('17:05'))).toEqual([false, false]);
    expect(checkDue(parseLocalTime('23:40'), parseLocalTime('23:46'), buildSite({ cutOff: '00:05' }))).toEqual([
      true,
      true,
    ]);
  });

  it('waits as long as the server asked, and not for the interval after that', () => {
    const checkDue = (now: number) =>
      isPollDue(source, buildSite(), { notBefore: parseLocalTime('09:10') } as never, parseLocalTime('09:00'), now);
    expect([checkDue(parseLocalTime('09:09')), checkDue(parseLocalTime('09:10'))]).toEqual([false, true]);
  });

  it('reaches over closed days and a clock change to the next open day, and back to the last good read', () => {
    const { from, to } = getSearchWindow(
      buildSite({ closedWeekdays: ['sat', 'sun'] }),
      { readAt: parseLocalTime('22:00', '10'), lacks: [] },
      parseLocalTime('09:00'),
      1,
    );
    expect([from, to]).toEqual([parseLocalTime('00:00', '10'), Date.parse('2027-03-16T00:00:00-05:00')]);
  });
});
