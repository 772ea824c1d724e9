import { interpreterSchema, siteSchema } from '#reference';
import { createBooking, createForecast, CUT_OFF, DATE, ROSTER } from '../testing/small-hospital.js';
import { buildDayFile } from './day-file-builder.js';

const STAFF = {
  id: 'staff',
  name: 'Staff',
  employment: 'full-time',
  languages: ['es'],
  regularMinutes: 480,
  overtimePerHour: 45,
};
const STAY = { kind: 'visit', class: 'inpatient', status: 'active', start: '2027-01-09T12:00Z', minutes: null };

function build({ settings = {}, roster = [STAFF], requests = [], learned = {}, ...rest }) {
  const { dayFile, warnings } = buildDayFile({
    site: siteSchema.parse({ id: 'main', name: 'Site', timeZone: 'America/Chicago', settings }),
    plan: { date: DATE, purpose: 'cut-off', team: null },
    now: new Date(CUT_OFF),
    evening: { pinnedIn: [], pinnedOut: [] },
    lines: [],
    agencies: [],
    roster: roster.map((person) => interpreterSchema.parse(person)),
    requests: requests
      .map(createBooking)
      .map((request) => ({ ...request, id: request.requestId, startsAt: new Date(request.start) })),
    forecast: { ...createForecast(), outpatientMinutesByBookedLength: learned },
    ...rest,
  });
  return { ...dayFile, warnings: warnings.map(({ message }) => message) };
}

it('takes hours, time off, contracts and short notice from the roster', () => {
  const { interpreters, warnings } = build({
    roster: [
      { ...ROSTER[0], weeklyHours: { tue: [{ from: '06:00', to: '12:00' }] }, minimumMinutes: 120, gender: 'female' },
      { ...ROSTER[1], weeklyHours: { tue: [{ from: '13:00', to: '20:00' }] } },
      { ...ROSTER[2], timeOff: [{ from: '2027-01-10', to: DATE }] },
      { ...ROSTER[3], active: false },
      { ...STAFF, weeklyHours: { mon: [{ from: '08:00', to: '16:00' }] } },
    ],
    agencies: [{ id: 'agency', shortNotice: { hours: 16, surcharge: 25 } }],
    evening: { pinnedIn: ['es-2', 'es-3'], pinnedOut: [] },
  });
  expect(interpreters).toMatchObject([
    { id: 'es-1', available: [{ from: '08:00', to: '12:00' }], fixedCost: 65, minimumMinutes: 120, gender: 'female' },
    { id: 'es-2', available: [{ from: '13:00', to: '16:00' }], fixedCost: 50, pin: 'in' },
  ]);
  expect(warnings).toEqual(['Synthetic es-3 was added to the plan but cannot work on this date.']);
});

it('lists bookings with their lengths and needs, and counts those that it must leave out', () => {
  const learned = { 30: { distribution: 'lognormal', mean: 42, sd: 10 } };
  const { outpatients, warnings } = build({
    learned,
    requests: [
      { minutes: 30, gender: 'female', inPersonOnly: true },
      { minutes: 9000 },
      { minutes: 0 },
      { interpreter: 'not-needed' },
      { class: 'emergency' },
      { language: null, interpreter: 'unknown' },
      { language: null, interpreter: 'unknown', languageInReview: true },
      { language: null },
      { start: '2027-01-12T16:00-06:00' },
    ],
  });
  expect(outpatients).toEqual([
    {
      id: 'outpatient-1',
      language: 'es',
      at: '09:00',
      minutes: learned[30],
      requires: { gender: 'female' },
      inPersonOnly: true,
    },
    { id: 'outpatient-2', language: 'es', at: '09:00', minutes: expect.objectContaining({ mean: 1440 }) },
    { id: 'outpatient-3', language: 'es', at: '09:00' },
  ]);
  expect(warnings).toEqual([
    expect.stringMatching(/^2 visits.*review queue/),
    expect.stringMatching(/^1 visit.*outside/),
  ]);
});

it('gives each inpatient one session, or one interpreter all day', () => {
  const patient = { patientId: 'same' };
  const requests = [
    { ...STAY, ...patient },
    { ...STAY, ...patient },
    { ...STAY, status: 'booked', start: '2027-01-12T13:10-06:00' },
    { class: 'inpatient', ...patient, start: '2027-01-12T11:00-06:00' },
  ];
  expect(build({ requests }).inpatients.map(({ at, minutes }) => `${at} ${minutes}`)).toEqual([
    '09:00 40',
    '13:10 40',
    '11:00 60',
  ]);
  expect(build({ requests, settings: { inpatients: { cover: 'whole-day' } } }).inpatients).toEqual([
    { id: 'inpatient-1', language: 'es' },
    { id: 'inpatient-2', language: 'es' },
  ]);
});

it('plans only what is left of a day that has begun', () => {
  const day = build({
    now: new Date('2027-01-12T11:45-06:00'),
    requests: [STAY, {}, { start: '2027-01-12T14:00-06:00' }],
  });
  expect(day).toMatchObject({
    horizon: { start: '12:00', end: '16:00' },
    interpreters: [{ regularMinutes: 240 }],
    inpatients: [],
    outpatients: [{ at: '14:00' }],
    warnings: [],
  });
});

it('keeps a shift that runs to midnight', () => {
  const settings = { horizon: { start: '00:00', end: '24:00', periodMinutes: 30 } };
  expect(build({ settings, roster: [ROSTER[0]] }).interpreters[0].available).toEqual([{ from: '00:00', to: '24:00' }]);
});

it('gives a booked length the usual spread where pay is by the clock', () => {
  const { outpatients } = build({ roster: [{ ...STAFF, perHour: 30 }], requests: [{ minutes: 100 }] });
  expect(outpatients[0].minutes).toEqual({ distribution: 'lognormal', mean: 100, sd: 11.5 });
});
