import { createDailyHours, createPartTimer, createFullTimer } from '#test/department';

const HALF_HOUR = { distribution: 'lognormal', mean: 35, sd: 15 };
const priors = { outpatientMinutes: HALF_HOUR, emergencyMinutes: HALF_HOUR, emergencyArrivalsPerHour: { es: 0.3 } };
const buildHourlyInterpreter = (id: string, perHour: number, overrides = {}) =>
  createPartTimer(id, null, { includedMinutes: null, extraPerHour: null, perHour, minimumMinutes: 120, ...overrides });
const buildShiftInterpreter = (id: string, from: string, to: string, overrides = {}) =>
  createFullTimer(id, {
    perHour: 30,
    regularMinutes: null,
    weeklyHours: createDailyHours([from, to]),
    lunch: {},
    ...overrides,
  });

const DAY_RATE_ROSTER = [
  createFullTimer('es-early', { weeklyHours: createDailyHours(['08:00', '13:00']), regularMinutes: 200 }),
  createFullTimer('es-so', { languages: ['es', 'so'] }),
  createPartTimer('es-hire-1', 40),
  createPartTimer('es-hire-2', 50, { includedMinutes: 40, billingIncrementMinutes: 15 }),
  createPartTimer('so-hire', 45, { languages: ['so'] }),
  createPartTimer('ase-hire', 70, { languages: ['ase'] }),
];

/** Small departments that between them use every way of working and paying. Each is short of people on purpose. */
export const HOSPITALS = {
  campus: {
    settings: {
      priors,
      solveSeconds: 1,
      horizon: { start: '00:00', end: '24:00', periodMinutes: 10 },
      places: [
        { id: 'main', name: 'Main' },
        { id: 'north', name: 'North' },
      ],
      vendors: [{ id: 'phone', name: 'Phone line', mode: 'phone', pricePerMinute: 2, qualityPenaltyPerMinute: 3 }],
    },
    agencies: [
      { id: 'agency', name: 'Agency', emails: ['agency@example.org'], cancellation: { hours: 24, feeMinutes: 120 } },
      { id: 'second', name: 'Second', emails: ['second@example.org'], rank: 2, rateCard: [{ perHour: 70 }] },
    ],
    roster: [
      buildShiftInterpreter('es-day', '07:00', '15:30'),
      buildShiftInterpreter('es-night', '23:00', '07:30'),
      createFullTimer('ase-on-call', {
        languages: ['ase'],
        weeklyHours: {},
        onCall: { weeklyHours: createDailyHours(['18:00', '06:00']) },
      }),
      buildHourlyInterpreter('es-own', 40, { agencyId: null }),
      buildHourlyInterpreter('es-hire-1', 50, { billingIncrementMinutes: 15 }),
      buildHourlyInterpreter('es-hire-2', 55, { callOutFee: 10 }),
      buildHourlyInterpreter('so-hire', 55, { languages: ['so'] }),
      buildHourlyInterpreter('ase-hire', 80, { languages: ['ase'] }),
    ],
  },
  daytime: { settings: { priors, solveSeconds: 1 }, roster: DAY_RATE_ROSTER },
  'whole-day': {
    settings: { priors, solveSeconds: 1, inpatients: { cover: 'whole-day' }, remote: { pricePerMinute: 3 } },
    roster: DAY_RATE_ROSTER,
  },
};
