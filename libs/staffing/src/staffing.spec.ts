import { parseDayFile } from '#planning';
import { agencySchema, interpreterSchema, siteSchema } from '#reference';
import { toInstant } from '#time';
import {
  getCancellationFee,
  buildDayInterpreters,
  toLocalHours,
  sumIntervalMinutes,
  buildLineMove,
  calculatePay,
  findHireCandidates,
  listRosterCandidates,
  toTimeInterval,
  computeStaffing,
  priceShifts,
} from './index.js';

const [ZONE, MONDAY, TUESDAY] = ['America/Chicago', '2027-01-11', '2027-01-12'];
const createSite = (settings = {}) => siteSchema.parse({ id: 'main', name: 'Site', timeZone: ZONE, settings });
const ALL_DAY = createSite({ horizon: { start: '00:00', end: '24:00', periodMinutes: 15 } });
const createInterpreter = (id, overrides) => interpreterSchema.parse({ id, name: id, languages: ['es'], ...overrides });
const createStaff = (id, overrides = {}) =>
  createInterpreter(id, { employment: 'full-time', perHour: 30, overtimePerHour: 60, ...overrides });
const createHourlyPartTimer = (id, overrides = {}) =>
  createInterpreter(id, { employment: 'part-time', perHour: 60, minimumMinutes: 120, ...overrides });
const parseInterval = (hours, date = MONDAY) =>
  toTimeInterval(date, { from: hours.slice(0, 5), to: hours.slice(6) }, ZONE);
const formatIntervals = (spans) =>
  spans.map((interval) => Object.values(toLocalHours(interval, ZONE)).join('-')).join();
const createOrderLine = (interpreter, hours, overrides = {}) => ({
  ...{
    interpreterId: interpreter.id,
    agencyId: 'agency',
    status: 'accepted',
    languages: interpreter.languages,
    substitute: null,
  },
  ...{ shifts: [parseInterval(hours)], terms: priceShifts(interpreter, [parseInterval(hours)]), ...overrides },
});
const NIGHTS = {
  weeklyHours: Object.fromEntries(['sat', 'mon', 'tue'].map((day) => [day, [{ from: '23:00', to: '07:30' }]])),
};
const getDuty = (interpreter, facts = {}) =>
  computeStaffing({ site: ALL_DAY, date: MONDAY, roster: [interpreter], ...facts }).duties[0];

describe('who works', () => {
  it('gives a reason for everyone who does not', () => {
    const away = { timeOff: [{ from: MONDAY, to: MONDAY }] };
    const roster = [
      createStaff('gone', { active: false }),
      createStaff('ill'),
      createStaff('weekend', { weeklyHours: {} }),
      createHourlyPartTimer('away', away),
      createHourlyPartTimer('free'),
    ];
    const facts = {
      date: MONDAY,
      roster,
      hires: [createOrderLine(roster[3], '09:00-11:00')],
      absences: [{ interpreterId: 'ill' }],
    };
    const { duties, off } = computeStaffing({ site: createSite(), ...facts });
    expect([duties, Object.fromEntries(off)]).toEqual([
      [],
      { gone: 'left', ill: 'sick', weekend: 'day-off', away: 'time-off', free: 'not-hired' },
    ]);
    expect(computeStaffing({ ...facts, site: createSite({ closedDates: [MONDAY] }) }).off.get('free')).toBe('closed');
  });

  it("gives an outside substitute neither the absent person's sick call nor their credentials", () => {
    const interpreter = createHourlyPartTimer('one', { credentials: ['CMI'], gender: 'female' });
    const hires = [
      createOrderLine(interpreter, '09:00-11:00', { substitute: { name: 'Other', email: null, phone: null } }),
    ];
    expect(getDuty(interpreter, { hires, absences: [{ interpreterId: 'one' }] })).toMatchObject({
      name: 'Other',
      credentials: [],
      gender: null,
    });
    expect(
      getDuty(interpreter, { hires, absences: [{ interpreterId: 'one', substituteName: 'Other' }] }),
    ).toBeUndefined();
  });

  it('keeps a night as one shift with its lunch, an hour longer when the clocks go back', () => {
    const nightWorker = createStaff('owl', { ...NIGHTS, lunch: { at: '03:00' }, onCall: {} });
    const { windows, lunch } = getDuty(nightWorker);
    expect([windows, lunch]).toEqual([[parseInterval('23:00-07:30')], parseInterval('03:00-03:30', TUESDAY)]);
    expect(formatIntervals(getDuty(nightWorker, { date: TUESDAY }).onCall.windows)).toBe('07:30-23:00');
    expect(sumIntervalMinutes(getDuty(nightWorker, { date: '2027-11-06' }).windows)).toBe(570);
  });

  it("offers last night's small hours, but not those that are hired already", () => {
    const nightWorker = createHourlyPartTimer('owl', NIGHTS);
    const nightBefore = { hires: [createOrderLine(nightWorker, '23:00-02:00')], absences: [] };
    const [{ available }] = listRosterCandidates({
      site: ALL_DAY,
      date: TUESDAY,
      roster: [nightWorker],
      agencies: [],
      nightBefore,
    });
    expect(formatIntervals(available)).toBe('02:00-07:30,23:00-07:30');
  });
});

describe('dated shifts', () => {
  it('replace the weekly hours on their date, for duty and for overtime, and yield to time off', () => {
    const person = createStaff('ana', { ...NIGHTS, datedShifts: { [MONDAY]: [{ from: '09:00', to: '13:00' }] } });
    expect([MONDAY, TUESDAY].map((date) => formatIntervals(getDuty(person, { date }).windows))).toEqual([
      '09:00-13:00',
      '23:00-07:30',
    ]);
    expect(calculatePay(getDuty(person), [parseInterval('12:30-13:30')]).total).toBe(30);
    expect(getDuty({ ...person, datedShifts: { [MONDAY]: [] } })).toBeUndefined();
    expect(getDuty({ ...person, timeOff: [{ from: MONDAY, to: MONDAY }] })).toBeUndefined();
  });
});

describe('a weekly cap', () => {
  const createPool = (person, lineChanges = {}) => ({
    ...{ site: ALL_DAY, date: TUESDAY, roster: [person], agencies: [] },
    restOfWeek: [
      { hires: [createOrderLine(person, '08:00-13:00', lineChanges)] },
      { callIns: [{ interpreterId: person.id, ...parseInterval('09:00-11:00', '2027-01-14') }] },
    ],
  });
  const countCandidates = (pool, hours) => findHireCandidates(pool, 'es', [parseInterval(hours, TUESDAY)]).length;

  it('counts ordered and call-in hours, but not a declined line', () => {
    const person = createHourlyPartTimer('one', { maxWeeklyHours: 10 });
    expect(['09:00-12:00', '09:00-12:30'].map((hours) => countCandidates(createPool(person), hours))).toEqual([1, 0]);
    expect(countCandidates(createPool(person, { status: 'declined' }), '09:00-17:00')).toBe(1);
  });

  it('removes a candidate whose minimum or whose flat-fee shift does not fit', () => {
    const flatFee = { perHour: null, fixedCost: 200, includedMinutes: 240, extraPerHour: 50, maxWeeklyHours: 12 };
    for (const terms of [{ maxWeeklyHours: 8 }, flatFee])
      expect(listRosterCandidates(createPool(createHourlyPartTimer('one', terms)))).toEqual([]);
  });
});

describe('pay', () => {
  const inSteps = createHourlyPartTimer('one', { billingIncrementMinutes: 15, callOutFee: 10 });
  const onCall = createStaff('ann', {
    weeklyHours: { mon: [{ from: '08:00', to: '16:00' }] },
    onCall: { callOutFee: 25, perHour: 45 },
  });

  it.each([
    ['an idle block', inSteps, { hires: [createOrderLine(inSteps, '09:00-12:00')] }, [], 190],
    ['a block that runs over', inSteps, { hires: [createOrderLine(inSteps, '09:00-12:00')] }, ['11:30-12:16'], 220],
    [
      'running over within the minimum',
      inSteps,
      { hires: [createOrderLine(inSteps, '09:00-10:00')] },
      ['09:30-10:45'],
      130,
    ],
    [
      'a call-in with no order',
      inSteps,
      { callIns: [{ interpreterId: 'one', ...parseInterval('09:00-10:00') }] },
      [],
      130,
    ],
    ['a night shift’s session across midnight', createStaff('owl', NIGHTS), {}, ['23:30-01:00'], 0],
    ['staying late', onCall, {}, ['15:30-16:20'], 20],
    ['two sessions in one call-out, and another later', onCall, {}, ['18:00-18:30', '19:30-20:40', '23:00-23:20'], 260],
  ])('for %s', (_case, interpreter, facts, sessions, total) => {
    expect(
      calculatePay(
        getDuty(interpreter, facts),
        sessions.map((hours) => parseInterval(hours)),
      ).total,
    ).toBe(total);
  });

  it('charges for cancelling or shortening only within the notice', () => {
    const hire = createOrderLine(createHourlyPartTimer('one'), '09:00-15:00');
    hire.terms.cancellation = { hours: 24, feeMinutes: 120 };
    const [inTime, late] = ['09:00', '09:01'].map((time) => toInstant('2027-01-10', time, ZONE));
    const getShorteningFee = (hours, now) => buildLineMove(hire, [parseInterval(hours)], now).fee;
    expect([getCancellationFee(hire, inTime), getShorteningFee('09:00-11:00', inTime)]).toEqual([0, 0]);
    expect([
      getCancellationFee(hire, late),
      getShorteningFee('09:00-14:30', late),
      getShorteningFee('09:00-11:00', late),
    ]).toEqual([120, 30, 120]);
  });
});

describe("a day file's interpreters", () => {
  const length = { distribution: 'uniform', min: 30, max: 60 };
  const createDemand = (...languages) => ({
    horizon: ALL_DAY.settings.horizon,
    inpatients: [],
    outpatients: languages.map((language, index) => ({ id: `p${index}`, language, at: '10:00' })),
    forecast: { emergencyArrivalsPerHour: {}, outpatientMinutes: length, emergencyMinutes: length },
  });
  const listInterpreters = (market, dayDemand) => {
    const interpreters = buildDayInterpreters({ site: ALL_DAY, date: TUESDAY, agencies: [], ...market }, dayDemand);
    const day = {
      version: 1,
      date: TUESDAY,
      waitCostPerHour: { outpatient: 45, emergency: 90 },
      unservedFactor: 2,
      ...dayDemand,
    };
    return parseDayFile(JSON.parse(JSON.stringify({ ...day, interpreters })), 'day').interpreters;
  };

  it('join two nights, and take each language from the first rate card that has it', () => {
    const agencies = [
      { id: 'cheap', name: 'Cheap', rank: 2, rateCard: [{ perHour: 40 }] },
      { id: 'first', name: 'First', rateCard: [{ language: 'so', perHour: 70 }] },
    ].map((agency) => agencySchema.parse(agency));
    expect(
      listInterpreters({ roster: [createStaff('owl', NIGHTS)], agencies }, createDemand('so', 'so', 'hmn', 'ase')),
    ).toMatchObject([
      {
        id: 'owl',
        shiftEnds: ['07:30'],
        available: [
          { from: '00:00', to: '07:30' },
          { from: '23:00', to: '24:00' },
        ],
      },
      { id: 'cheap:hmn:1' },
      { id: 'first:so:1', perHour: 70 },
      { id: 'first:so:2' },
    ]);
  });

  it('shortlist a roster of 3,000, keeping the cheapest, the rare and those asked for', () => {
    const roster = Array.from({ length: 3000 }, (_, index) =>
      createHourlyPartTimer(`es-${index}`, { perHour: 4000 - index }),
    );
    roster.push(
      createHourlyPartTimer('rare', { languages: ['so'], perHour: 9000 }),
      createHourlyPartTimer('certified', { credentials: ['CMI'], perHour: 9000 }),
    );
    const ids = listInterpreters({ roster, keep: ['es-7'] }, createDemand('es', 'es', 'so')).map(({ id }) => id);
    expect(ids).toEqual(expect.arrayContaining(['es-2999', 'es-7', 'rare', 'certified']));
    expect(ids.length).toBeLessThan(20);
  });
});
