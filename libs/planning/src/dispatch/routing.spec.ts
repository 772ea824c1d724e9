import { parseDayFile } from '../problem/day-file/day-file-parser.js';
import { buildProblem, sampleScenarios } from '../problem/index.js';
import { dispatch } from './dispatch.js';
import { playDay } from '../search/replay.js';
import { readExampleDay, createFullTimer } from '../testing/day-samples.js';
import { createCampusDay, createClockFullTimer } from '../testing/campus-samples.js';

const visit = (id, at, more = {}) => ({ id, at, class: 'outpatient', language: 'es', place: 'main', ...more });
const after = (id, to, place = 'main') => ({ id, lastSession: { from: to - 30, to, place } });
const ask = (day, now, visits, interpreters = []) =>
  dispatch(createCampusDay({ interpreters: [createClockFullTimer('A', ['es'])], ...day }), {
    now,
    visits,
    interpreters,
  });

describe('dispatch on a campus', () => {
  it('sends someone off in time, and no sooner', () => {
    const visits = [visit('far', 600, { place: 'north' })];
    const early = ask({}, 560, visits, [after('A', 540)]);
    expect(early).toMatchObject({
      visits: [{ interpreter: 'A', setOff: 575, start: 600, startNow: false }],
      reviewAt: 575,
    });
    expect(ask({}, 575, visits, [after('A', 540)]).visits).toMatchObject([{ start: 600, startNow: true }]);
  });

  it('keeps people in their buildings', () => {
    const day = { interpreters: [createClockFullTimer('A', ['es']), createClockFullTimer('B', ['es'])] };
    const { visits } = ask(
      day,
      560,
      [visit('1', 600), visit('2', 600, { place: 'north' })],
      [after('A', 550, 'north'), after('B', 550)],
    );
    expect(visits.map(({ interpreter }) => interpreter)).toEqual(['B', 'A']);
  });

  it('sends a blood draw to the phone although someone is free, to keep them for a consent talk', () => {
    const draw = visit('draw', 600, { remotePenaltyPerMinute: 0 });
    const talk = visit('talk', 610, { remotePenaltyPerMinute: 3 });
    expect(ask({}, 600, [draw], [after('A', 540)]).visits).toMatchObject([{ mode: 'on-site' }]);
    expect(ask({}, 600, [draw, talk], [after('A', 540)]).visits).toMatchObject([
      { mode: 'remote', startNow: true },
      { interpreter: 'A', start: 610 },
    ]);
  });

  it('reviews each minute only while a due visit may switch to phone or video', () => {
    const busy = [{ id: 'A', session: { class: 'outpatient', language: 'es', since: 575, place: 'main' } }];
    expect(ask({}, 601, [visit('1', 600, { remotePenaltyPerMinute: 9 })], busy).reviewAt).toBe(602);
    expect(ask({}, 601, [visit('1', 600, { inPersonOnly: true })], busy).reviewAt).toBe(605);
  });

  it('moves a break behind a session, and keeps all of it', () => {
    const day = { interpreters: [createClockFullTimer('A', ['es'], { breaks: [{ at: '12:00', minutes: 30 }] })] };
    const decision = ask(day, 700, [visit('1', 705), visit('2', 750, { inPersonOnly: true })], [after('A', 690)]);
    expect(decision).toMatchObject({ visits: [{ start: 705 }, { start: 770 }], breaks: [{ start: 735, minutes: 30 }] });
    expect(ask(day, 800, [], [after('A', 795)]).breaks).toEqual([]);
  });

  it('calls someone out only where that is worth their terms, with notice', () => {
    const onCall = { callOutFee: 50, perHour: 60, minimumMinutes: 120, noticeMinutes: 45 };
    const day = { interpreters: [createClockFullTimer('A', ['es'], { available: [], onCall })] };
    const urgent = (more = {}) => [visit('1', 600, { class: 'emergency', ...more })];
    expect(ask(day, 600, urgent()).visits).toMatchObject([{ mode: 'remote', startNow: true }]);
    expect(ask(day, 600, urgent({ inPersonOnly: true })).visits).toMatchObject([
      { callOut: true, start: 645, startNow: true },
    ]);
    const [second] = ask(day, 600, urgent(), [{ ...after('A', 590), calledOutAt: 560 }]).visits;
    expect([second.start, second.callOut]).toEqual([605, undefined]);
  });

  it('moves an announced visit only for a gain', () => {
    const day = { interpreters: [createClockFullTimer('A', ['es']), createClockFullTimer('B', ['es'])] };
    const people = [after('A', 550), after('B', 550, 'north')];
    expect(ask(day, 560, [visit('1', 600, { announced: 'B' })], people).visits[0].interpreter).toBe('B');
    expect(ask(day, 595, [visit('1', 600, { announced: 'B' })], people).visits[0].interpreter).toBe('A');
    expect(ask(day, 595, [visit('1', 600, { announced: 'B', locked: true })], people).visits[0].interpreter).toBe('B');
    expect(ask(day, 595, [visit('1', 600, { declinedBy: ['A', 'B'] })], people).visits[0].mode).toBe('remote');
  });

  describe.each([
    ['a campus', {}],
    ["the paper's day", { travelMinutes: undefined, interpreters: [createFullTimer('A', ['es'])] }],
  ])('and on %s', (_, day) => {
    const phone = { id: 'phone', mode: 'phone', pricePerMinute: 1 };
    const video = { id: 'video', mode: 'video', pricePerMinute: 2 };
    const decide = (vendors, more) =>
      ask({ ...day, remote: undefined, vendors }, 600, [visit('1', 600, more)]).visits[0];

    it('never gives a sign language the telephone', () => {
      expect(decide([phone, video], { language: 'so' })).toMatchObject({ vendor: 'phone', vendorMode: 'phone' });
      expect(decide([phone, video], { language: 'ase' })).toMatchObject({ vendor: 'video', vendorMode: 'video' });
      expect(decide([phone], { language: 'ase' }).mode).toBe('none');
    });

    it('sends nobody to a video visit', () => {
      expect(decide([phone, video], { remoteOnly: true, vendors: ['video'] })).toMatchObject({
        mode: 'remote',
        vendor: 'video',
      });
    });

    it('lets nobody wait for the longest wait', () => {
      const busy = [{ id: 'A', session: { class: 'outpatient', language: 'es', since: 590, place: 'main' } }];
      const waiting = [visit('1', 600, { remotePenaltyPerMinute: 9 })];
      expect(ask(day, 600, waiting, busy).visits[0].mode).toBe('on-site');
      expect(ask({ ...day, longestWaitMinutes: { outpatient: 15 } }, 600, waiting, busy).visits[0].mode).toBe('remote');
    });
  });
});

describe('the simulated day', () => {
  const { scenarios, ...file } = parseDayFile(readExampleDay('campus-small-s100'));
  const team = { hires: ['PT-es-2'], blocks: [{ interpreter: 'PT-es-2', from: '10:00', to: '17:00' }] };

  it('samples arrivals and durations to the minute for any periodMinutes', () => {
    const sampleVisits = (periodMinutes: number) => {
      const day = { ...file, horizon: { ...file.horizon, periodMinutes } };
      return sampleScenarios(buildProblem(day).problem, 1, 'report', 20).flat();
    };
    const visits = sampleVisits(20);
    expect(visits).toEqual(sampleVisits(5));
    expect(new Set(visits.map(({ at }) => at % 5)).size).toBe(5);
    expect(new Set(visits.map(({ minutes }) => minutes % 5)).size).toBe(5);
  });

  it('owes nothing to what has not happened yet', () => {
    const noon = 720;
    const listMorningVisits = (real) =>
      playDay(file, team, real).visits.filter(({ start }) => start !== null && start < noon - 30);
    const listAssignments = (visits) => visits.map(({ patient, interpreter, start }) => [patient, interpreter, start]);
    for (const real of scenarios.slice(0, 20)) {
      const lengthened = file.outpatients.filter(({ at }) => at >= '11:30').map(({ id }) => [id, 200]);
      const other = {
        outpatientMinutes: { ...real.outpatientMinutes, ...Object.fromEntries(lengthened) },
        emergencies: [
          ...real.emergencies.filter(({ at }) => at < '11:30'),
          { id: 'X', language: 'es', at: '11:30', minutes: 90 },
        ],
      };
      expect(listAssignments(listMorningVisits(other))).toEqual(listAssignments(listMorningVisits(real)));
    }
  });

  it('accounts for a no-show, a walk-in, a call-out and each vendor', () => {
    const day = parseDayFile(readExampleDay('round-the-clock'));
    const real = {
      outpatientMinutes: Object.fromEntries(day.outpatients.map(({ id }) => [id, 30])),
      noShows: ['O1'],
      emergencies: [
        { id: 'night', language: 'es', at: '07:00', minutes: 45 },
        { id: 'walk-in', class: 'outpatient' as const, language: 'vi', at: '13:00', minutes: 10 },
      ],
    };
    const { visits, shifts } = playDay(day, { hires: [] }, real);
    const byPatient = Object.fromEntries(visits.map((played) => [played.patient, played]));
    expect(byPatient.O1).toBeUndefined();
    expect(byPatient).toMatchObject({
      night: { interpreter: 'day', waitMinutes: 5, waitingCost: 15 },
      'walk-in': { class: 'outpatient', vendor: 'phone', paidToVendor: 11, remotePenalty: 10 },
      O8: { vendor: 'video', paidToVendor: 60 },
      O9: { interpreter: 'signer', waitMinutes: 0 },
    });
    expect(shifts).toContainEqual({ interpreter: 'signer', fixed: 0, overtime: 0, extraTime: 190, busyMinutes: 30 });
    expect(shifts).toContainEqual({ interpreter: 'so-1', fixed: 116, overtime: 0, extraTime: 0, busyMinutes: 0 });
  });
});
