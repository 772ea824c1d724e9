import * as fc from 'fast-check';
import { isInputError } from '#input';
import {
  createDay,
  readExampleDay,
  createForecast,
  createFullTimer,
  createSingleScenario,
  createPartTimer,
} from '../../testing/day-samples.js';
import { readClockTime } from './clock-time.js';
import { parseDayFile } from './day-file-parser.js';

const withBooking = (more = {}) => ({ outpatients: [{ id: 'O1', language: 'es', at: '09:00', ...more }] });
const withPartTimer = (more) => ({ interpreters: [createPartTimer('P', ['es'], more)] });

describe('parseDayFile', () => {
  it.each(['paper', 'shifts-s2', 'bilingual-s2', 'health-system', 'contracts'])('leaves %s.json as it is', (name) => {
    expect(parseDayFile(readExampleDay(name))).toEqual(readExampleDay(name));
  });

  it("reads people's spellings as the canonical ones", () => {
    const typed = createDay({
      version: '1',
      date: '2027/1/12',
      horizon: { Start: '8:00 AM', END: '4 p.m.', period_minutes: '20' },
      waitCostPerHour: { outpatient: '$45.00', emergency: ' 90,0 ' },
      interpreters: [
        createPartTimer(' P ', ['Spanish', 'ES', 'som'], {
          employment: 'Part Time',
          fixedCost: '$1,050',
          gender: 'F',
          pin: null,
        }),
      ],
      ...withBooking({ language: 'es-MX', at: '0900', inPersonOnly: 'Yes' }),
      serviceTargets: { Emergency: { share: '95%', withinMinutes: 20 } },
    });
    expect(parseDayFile(typed)).toEqual(
      createDay({
        interpreters: [createPartTimer('P', ['es', 'so'], { fixedCost: 1050, gender: 'female' })],
        ...withBooking({ inPersonOnly: true }),
        serviceTargets: { emergency: { share: 0.95, withinMinutes: 20 } },
      }),
    );
  });

  it.each([
    ['12:00 AM', 0],
    ['12:30 pm', 750],
    ['24:00', 1440],
    ['08:05:00', 485],
    ['24:01', null],
    ['13:00 PM', null],
    ['8:60', null],
    ['8', null],
  ])('reads the time %s', (text, minute) => expect(readClockTime(text)).toBe(minute));

  it('lets a code that names no single language stand for itself', () => {
    expect(parseDayFile(createDay(withPartTimer({ languages: ['zh', 'L7'] }))).interpreters[0].languages).toEqual([
      'zh',
      'l7',
    ]);
  });

  it('takes a horizon that ends at midnight', () => {
    const horizon = { start: '00:00', end: '12:00 AM', periodMinutes: 30 };
    expect(parseDayFile(createDay({ horizon })).horizon.end).toBe('24:00');
  });

  it.each([
    [{ version: 2 }, 'version: expected 1, not 2'],
    [{ date: '2027-02-30' }, 'date: expected a date as YYYY-MM-DD, not "2027-02-30"'],
    [{ date: '01/12/2027' }, 'date: expected a date as YYYY-MM-DD'],
    [{ unservedFactor: 1 }, 'unservedFactor: expected a number above 1'],
    [{ senarios: [] }, 'senarios: unknown key; did you mean scenarios?'],
    [{ Date: '2027-01-13' }, 'Date: repeats the key date'],
    [{ forecast: undefined }, 'forecast: is missing'],
    [{ scenarios: [] }, 'scenarios: is empty'],
    [{ horizon: { start: '08:00', end: '16:10', periodMinutes: 20 } }, 'horizon.periodMinutes: does not divide'],
    [{ horizon: { start: '08:00', end: '16:00', periodMinutes: 1 } }, 'gives 480 periods; the limit is 288'],
    [withPartTimer({ fixedCost: -1 }), 'interpreters[0].fixedCost: expected a number from 0'],
    [withPartTimer({ fixedCost: '' }), 'interpreters[0].fixedCost: expected a number'],
    [withPartTimer({ overtimePerHour: 1 }), 'overtimePerHour: does not apply to a part-time interpreter'],
    [withPartTimer({ languages: [] }), 'interpreters[0].languages: is empty'],
    [withPartTimer({ languages: ['Chinese'] }), 'languages[0]: Language "Chinese" is ambiguous'],
    [withPartTimer({ available: [{ from: '12:00', to: '09:00' }] }), 'available[0].to: must be after 12:00'],
    [withPartTimer({ shortNotice: { underHours: 24, surchargePercent: 10 } }), 'noticeHours: is missing'],
    [
      { interpreters: [createFullTimer('A', ['es']), createPartTimer('A', ['es'])] },
      'interpreters[1].id: "A" is used twice',
    ],
    [{ interpreters: new Array(1001).fill(null) }, 'interpreters: has 1001 entries; the limit is 1000'],
    [withBooking({ at: '16:00' }), 'outpatients[0].at: 16:00 is outside the horizon'],
    [{ inpatients: [{ id: 'I', language: 'es', at: '09:00' }] }, 'inpatients[0].minutes: is missing; give both'],
    [{ ...withBooking(), scenarios: createSingleScenario() }, 'scenarios[0].outpatientMinutes.O1: is missing'],
    [{ scenarios: [{ outpatientMinutes: { O9: 20 } }] }, 'outpatientMinutes.O9: no outpatient has this id'],
    [{ forecast: createForecast({ es: [1, 2] }) }, 'emergencyArrivalsPerHour.es: has 2 rates; expected 24'],
    [{ forecast: createForecast({ es: 1, Spanish: 2 }) }, 'repeats the language es'],
    [{ forecast: createForecast({ es: 300 }) }, 'expects 2400 patients; the limit is 2000'],
  ])('refuses %j', (change, message) => {
    expect(() => parseDayFile(createDay(change), 'day.json')).toThrow(message);
  });

  it('keeps an id that names a property of every object', () => {
    const scenarios = [JSON.parse('{"outpatientMinutes": {"__proto__": 40}}')];
    const parsed = parseDayFile(createDay({ ...withBooking({ id: '__proto__' }), scenarios }));
    expect(Object.entries(parsed.scenarios[0].outpatientMinutes)).toEqual([['__proto__', 40]]);
  });

  it.each(['contracts', 'round-the-clock'])(
    'answers any value at any key of %s.json with an InputError, or with a file that parses to itself',
    (name) => {
      const listPaths = (value) =>
        typeof value === 'object'
          ? Object.keys(value).flatMap((key) => [[key], ...listPaths(value[key]).map((path) => [key, ...path])])
          : [];
      const original = readExampleDay(name);
      const property = fc.property(
        fc.constantFrom(...listPaths(original)),
        fc.jsonValue({ maxDepth: 2 }),
        (path, value) => {
          const damaged = JSON.parse(JSON.stringify(original));
          path.slice(0, -1).reduce((parent, key) => parent[key], damaged)[path.at(-1)] = value;
          let parsed;
          try {
            parsed = parseDayFile(damaged);
          } catch (error) {
            return isInputError(error);
          }
          return JSON.stringify(parseDayFile(parsed)) === JSON.stringify(parsed);
        },
      );
      fc.assert(property, { seed: 1, numRuns: 400 });
    },
  );
});
