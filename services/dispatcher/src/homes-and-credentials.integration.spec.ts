import { randomUUID } from 'node:crypto';
import { WEEKDAYS } from '#reference';
import { type TestHospital, buildStaffInterpreter, useDispatcher } from './testing/test-hospital.js';

const open = useDispatcher();

const SETTINGS = {
  horizon: { start: '00:00', end: '24:00', periodMinutes: 20 },
  places: [
    { id: 'main', name: 'Main' },
    { id: 'north', name: 'North' },
  ],
  travel: { between: [{ from: 'main', to: 'north', minutes: 20 }] },
  credentialRules: [{ visitType: 'Surgery', credential: 'CHI or CMI' }],
};
const buildStaff = (id: string, overrides = {}, from = '08:00', to = '17:00') =>
  buildStaffInterpreter(id, ['es'], {
    ...{ regularMinutes: null, perHour: 30 },
    weeklyHours: Object.fromEntries(WEEKDAYS.map((day) => [day, [{ from, to }]])),
    ...overrides,
  });
const book = (hospital: TestHospital, time: string, fields = {}) =>
  hospital.changeRequest(randomUUID(), {
    ...{ kind: 'appointment', class: 'outpatient', status: 'booked', language: 'es', minutes: 60, building: 'Main' },
    ...{ bookedAt: hospital.installation.clock.now().toISOString(), start: hospital.toIsoString(time), ...fields },
  });
const describeStart = async (hospital: TestHospital, requestId: string) =>
  (await hospital.describeAssignment(requestId)).replace(/ \w+ (.{5}).*/, ' $1');
async function saveRoster(hospital: TestHospital, roster: object[]) {
  await hospital.installation.roster.save(hospital.siteId, roster);
  await hospital.advanceTo('09:10');
}

describe('a home location', () => {
  it('is where the travel to the first visit starts, and not before the shift', async () => {
    const hospital = await open([buildStaff('N', { placeId: 'north' }, '19:00', '07:00')], SETTINGS);
    expect(await describeStart(hospital, await book(hospital, '19:00', { minutes: 20 }))).toBe('N 19:20');
  });

  it('counts for an ED arrival', async () => {
    const hospital = await open([buildStaff('N', { placeId: 'north' })], SETTINGS);
    const arrival = await hospital.registerEmergencyArrival('es', { building: 'Main' });
    expect(await describeStart(hospital, arrival)).toBe('N 09:20');
    expect((await hospital.findAssignment(arrival)).travelMinutes).toBe(20);
  });

  it('keeps someone who stays there, unless the coordinator chooses them', async () => {
    const hospital = await open([buildStaff('N', { placeId: 'north', staysThere: true })], SETTINGS);
    const [away, atHome] = [await book(hospital, '10:00'), await book(hospital, '13:00', { building: 'North' })];
    expect([await describeStart(hospital, away), await describeStart(hospital, atHome)]).toEqual(['nobody', 'N 13:00']);
    expect(await hospital.assignInterpreter(away, 'N')).toBe('done');
    expect(await describeStart(hospital, away)).toBe('N 10:00');
  });

  it('follows each of two dated shifts', async () => {
    const shifts = [
      { from: '08:00', to: '12:00', placeId: 'north', staysThere: true },
      { from: '13:00', to: '17:00' },
    ];
    const hospital = await open(
      [buildStaff('A', { placeId: 'main', datedShifts: { '2027-01-11': shifts } })],
      SETTINGS,
    );
    const [north, main] = [await book(hospital, '10:00', { building: 'North' }), await book(hospital, '11:30')];
    expect([await describeStart(hospital, north), await describeStart(hospital, main)]).toEqual(['A 10:00', 'A 13:00']);
  });
});

describe('credentialRules', () => {
  const certify = (id: string, expiresOn: string) =>
    buildStaff(id, { credentials: ['CMI'], credentialExpirations: { cmi: expiresOn } });

  it('treat an expired credential as absent, for the policy and for the coordinator', async () => {
    const hospital = await open([certify('A', '2027-01-10'), certify('B', '2027-01-11')], SETTINGS);
    const surgery = await book(hospital, '11:00', { visitType: 'surgery' });
    expect(await describeStart(hospital, surgery)).toBe('B 11:00');
    expect(await hospital.assignInterpreter(surgery, 'A')).toMatch(/^Synthetic A has CMI only until 2027-01-10/);
    expect(await describeStart(hospital, surgery)).toBe('B 11:00');
    expect(await describeStart(hospital, await book(hospital, '11:00'))).toBe('A 11:00');
  });

  it('requeue an override whose interpreter loses the credential', async () => {
    const hospital = await open([certify('A', '2028-01-01'), certify('B', '2028-01-01')], SETTINGS);
    const surgery = await book(hospital, '11:00', { visitType: 'Surgery' });
    await hospital.assignInterpreter(surgery, 'B');
    await saveRoster(hospital, [certify('B', '2027-01-01')]);
    expect(await describeStart(hospital, surgery)).toBe('A 11:00');
  });
});
