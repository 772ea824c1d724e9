import { Random } from '#statistics';
import { formatMinuteOfDay } from '#time';
import { createDay, createForecast, createFullTimer, createPartTimer } from './day-samples.js';

export const createClockFullTimer = (id, languages, overrides = {}) => ({
  id,
  employment: 'full-time',
  payBy: 'clock',
  languages,
  overtimePerHour: 48,
  ...overrides,
});

export const createClockPartTimer = (id, languages, overrides = {}) => ({
  id,
  employment: 'part-time',
  payBy: 'clock',
  languages,
  perHour: 45,
  minimumMinutes: 120,
  ...overrides,
});

const HALF_AN_HOUR = { distribution: 'lognormal', mean: 30, sd: 0 };

/** A synthetic day in two buildings, whose sessions take half an hour, with nobody in it until the caller adds them. */
export const createCampusDay = (overrides = {}) =>
  createDay({
    horizon: { start: '08:00', end: '20:00', periodMinutes: 5 },
    waitCostPerHour: { outpatient: 90, emergency: 180 },
    remote: { pricePerMinute: 1, qualityPenaltyPerMinute: 1 },
    travelMinutes: { main: { main: 5, north: 25 }, north: { north: 5 } },
    forecast: createForecast({}, { outpatientMinutes: HALF_AN_HOUR, emergencyMinutes: HALF_AN_HOUR }),
    ...overrides,
  });

/** Small enough to try everything. Times may be off the grid, pay is mixed, and a detour may beat the direct way. */
export function createTinyCampusDay(seed) {
  const random = new Random(seed, 'tiny campus');
  const pick = (...items) => items[random.int(items.length)];
  const grain = pick(5, 5, 1);
  const drawMinutes = (min, max) => min + grain * random.int((max - min) / grain + 1);
  const drawLanguages = () => pick(['es'], ['es'], ['so'], ['es', 'so']);
  const drawBilling = () => ({ billingIncrementMinutes: pick(0, 15) });
  const lunch = [
    { from: '08:00', to: '09:00' },
    { from: '09:30', to: '10:30' },
  ];
  const drawPartTimer = (id) =>
    random.next() < 0.25
      ? createPartTimer(id, drawLanguages(), { fixedCost: 20 + random.int(60), includedMinutes: 40, ...drawBilling() })
      : createClockPartTimer(id, drawLanguages(), {
          perHour: 20 + random.int(50),
          minimumMinutes: pick(60, 90),
          callOutFee: pick(0, 10),
          available: pick(undefined, [{ from: '08:20', to: '10:30' }]),
          ...drawBilling(),
        });
  const drawPatient = (id) => ({
    id,
    language: pick('es', 'es', 'so'),
    at: formatMinuteOfDay(drawMinutes(480, 620)),
    place: pick('a', 'b', 'c'),
    ...pick({}, { inPersonOnly: true }, { remotePenaltyPerMinute: 3 }, { remotePenaltyPerMinute: 0.1 }),
  });
  const outpatients = ['O1', 'O2', 'O3', 'O4'].map(drawPatient);
  return createCampusDay({
    horizon: { start: '08:00', end: '11:00', periodMinutes: 5 },
    travelMinutes: {
      a: { a: 5, b: drawMinutes(5, 15), c: drawMinutes(10, 50) },
      b: { b: pick(0, 5), c: 10 },
      c: { c: 5 },
    },
    interpreters: [
      ...pick(
        [],
        [createClockFullTimer('F', drawLanguages(), { available: lunch, ...drawBilling() })],
        [createFullTimer('F', drawLanguages(), { regularMinutes: 45 })],
      ),
      drawPartTimer('P'),
      drawPartTimer('Q'),
    ],
    outpatients,
    scenarios: [0, 1].map(() => ({
      outpatientMinutes: Object.fromEntries(outpatients.map(({ id }) => [id, drawMinutes(10, 60)])),
      emergencies: pick([], ['E1']).map((id) => ({ ...drawPatient(id), minutes: drawMinutes(10, 50) })),
    })),
  });
}
