import { siteSchema } from '#reference';
import {
  findPlaceId,
  getRequestRules,
  isDispatchedAutomatically,
  getTravelMinutes,
  buildTravelTable,
  UNPLACED,
  findVendors,
} from './index.js';

const parseSite = (settings) => siteSchema.safeParse({ id: 'main', name: 'Synthetic', timeZone: 'UTC', settings });
const settings = parseSite({
  places: [
    { id: 'main', name: 'Main building' },
    { id: 'north', name: 'Northside' },
    { id: 'annex', name: 'Annex' },
  ],
  travel: { between: [{ from: 'main', to: 'north', minutes: 20 }] },
  units: [
    { facility: 'GENERAL', placeId: 'main', callBack: '100' },
    { unit: 'PEDS', facility: 'GENERAL', placeId: 'annex' },
    { unit: 'ED', sending: 'on-request' },
  ],
  vendors: [
    { id: 'tel', name: 'Tel', mode: 'phone', pricePerMinute: 1, qualityPenaltyPerMinute: 2 },
    { id: 'vid', name: 'Vid', mode: 'video', pricePerMinute: 2, languages: ['ase', 'es', 'zh'] },
  ],
  modeRules: [
    { unit: 'LAB', mode: 'remote-ok' },
    { unit: 'LAB', visitType: 'Consent', mode: 'in-person' },
    { visitType: 'Telehealth', mode: 'video-visit' },
  ],
  signTeamAfterMinutes: 60,
}).data.settings;
const getVendorIds = (request) => getRequestRules(settings, request).vendors.map(({ id }) => id);

it.each([
  [{ unit: 'peds', facility: 'General' }, 'annex'],
  [{ unit: 'ICU', facility: 'GENERAL' }, 'main'],
  [{ unit: 'PEDS', facility: 'NORTHSIDE' }, 'north'],
  [{ location: 'PEDS' }, UNPLACED],
])('%j is at %s', (where, placeId) => expect(findPlaceId(settings, where)).toBe(placeId));

it('takes each setting of a unit from the most exact entry that has it', () => {
  const request = { language: 'es', unit: 'PEDS', facility: 'GENERAL' };
  expect(getRequestRules(settings, request)).toMatchObject({ placeName: 'Annex', callBack: '100' });
});

it('knows every journey, and none at a site with no places', () => {
  expect(buildTravelTable(settings).north).toEqual({ main: 20, north: 5, annex: 15, [UNPLACED]: 15 });
  expect(getTravelMinutes(parseSite({}).data.settings, 'main', 'north')).toBe(0);
});

it('never offers the phone for a sign language', () => {
  expect(getVendorIds({ language: 'ase' })).toEqual(['vid']);
  expect(getVendorIds({ language: 'bfi' })).toEqual([]);
  expect(findVendors(parseSite({ remote: { pricePerMinute: 1 } }).data.settings, 'ase')).toEqual([]);
});

it('offers a vendor for a variety of its language, as it would an interpreter', () => {
  const vendors = [{ id: 'tel', name: 'Tel', mode: 'phone', pricePerMinute: 1, languages: ['hmn'] }];
  expect(['mww', 'so'].map((code) => findVendors(parseSite({ vendors }).data.settings, code).length)).toEqual([1, 0]);
});

it('chooses vendors by value, or by price where remote is fine', () => {
  expect(getVendorIds({ language: 'es' })).toEqual(['vid', 'tel']);
  expect(getVendorIds({ language: 'es', unit: 'LAB' })).toEqual(['tel', 'vid']);
  expect(getVendorIds({ language: 'es', unit: 'LAB', visitType: 'consent' })).toEqual([]);
  expect(getRequestRules(settings, { language: 'so', unit: 'LAB' }).remotePenaltyPerMinute).toBe(0);
});

it('leaves a video visit to a person when no vendor can join it', () => {
  expect(getRequestRules(settings, { language: 'ase', visitType: 'Telehealth' }).videoVisit).toBe(true);
  expect(getRequestRules(settings, { language: 'bfi', virtual: true }).videoVisit).toBe(false);
  expect(getRequestRules(settings, { language: 'es', virtual: true, inPersonOnly: true }).videoVisit).toBe(false);
});

it('gives two interpreters to a long signed session only', () => {
  const getTeamSize = (language, minutes) => getRequestRules(settings, { language, minutes }).interpreters;
  expect([getTeamSize('ase', 61), getTeamSize('ase', 60), getTeamSize('es', 120)]).toEqual([2, 1, 1]);
});

it('waits to be asked for an arrival, never for a booking', () => {
  const isAutomatic = (kind, unit) => isDispatchedAutomatically(settings, { kind, class: 'emergency', unit });
  expect([isAutomatic('visit', 'ED'), isAutomatic('appointment', 'ED'), isAutomatic('visit', 'ED2')]).toEqual([
    false,
    true,
    true,
  ]);
});

it('refuses a place that does not exist, and says where', () => {
  const { error } = parseSite({ units: [{ unit: 'ED', placeId: 'moon' }] });
  expect(error.issues).toMatchObject([
    { path: ['settings', 'units', 0, 'placeId'], message: 'there is no place "moon"' },
  ]);
});

test('the `remote` setting is parsed into one vendor, and can be parsed again', () => {
  const remote = { mode: 'video', pricePerMinute: 2, qualityPenaltyPerMinute: 0 };
  const { settings } = parseSite({ remote }).data;
  expect(settings).toMatchObject({ remote: null, vendors: [{ id: '(remote)', alertOnEveryVisit: true, ...remote }] });
  expect(parseSite(settings).data.settings).toEqual(settings);
  expect(parseSite({ ...settings, remote: { pricePerMinute: 9 } }).data.settings.vendors).toMatchObject([
    { pricePerMinute: 9 },
  ]);
});
