import { siteSettingsSchema } from '#reference';
import { calculateAccessTotals } from './access-totals.js';

const settings = siteSettingsSchema.parse({ serviceTargets: { emergency: { share: 0.9, withinMinutes: 10 } } });
const createRecord = (fields = {}) => ({
  ...{ source: 'dispatch', seat: 1, class: 'emergency', language: 'es', unit: 'ED', mode: 'in-person' },
  ...{ dispatchedMode: null, vendorName: null, status: 'served', waitMinutes: 10, minutes: 30, ...fields },
});
const NO_SESSION = { mode: null, minutes: null };

test('only a proven session is within the target, and one with no known wait is outside the share', () => {
  const { all, byLanguage, byMode } = calculateAccessTotals(settings, [
    createRecord(),
    createRecord({ seat: 2 }),
    createRecord({ waitMinutes: 11 }),
    createRecord({ waitMinutes: 60, class: 'outpatient', language: 'so', unit: 'Clinic' }),
    createRecord({ waitMinutes: null, minutes: null }),
    createRecord({ ...NO_SESSION, status: 'unconfirmed', waitMinutes: null }),
    createRecord({ ...NO_SESSION, status: 'unserved', waitMinutes: 1 }),
    createRecord({ status: 'waived', minutes: null }),
    createRecord({ ...NO_SESSION, status: 'no-show' }),
    createRecord({ source: 'log', mode: 'phone', waitMinutes: null, minutes: 5 }),
  ]);
  expect(all).toMatchObject({ proven: 4, presumed: 1, unserved: 1, waived: 1, noShows: 1, loggedCalls: 1 });
  expect(all).toMatchObject({ minutes: 95, assessed: 5, share: 2 / 5 });
  expect(byLanguage).toMatchObject([
    { key: 'es', share: 1 / 4 },
    { key: 'so', share: 1 },
  ]);
  expect(byMode).toMatchObject([
    { key: 'in-person', proven: 4 },
    { key: null, unserved: 1 },
    { key: 'phone', loggedCalls: 1 },
  ]);
});
