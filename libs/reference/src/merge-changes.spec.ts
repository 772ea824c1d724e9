import { mergeChanges, mergeSiteChanges } from './merge-changes.js';
import { feedSchema, interpreterSchema, siteSchema } from './schemas/index.js';

const site = siteSchema.parse({
  ...{ id: 'main', name: 'Synthetic General', timeZone: 'America/Chicago' },
  settings: {
    ...{ signIn: 'second-factor', approval: 'manual', coordinator: { emails: ['desk@example.org'] } },
    priors: { emergencyArrivalsPerHour: { es: 2, so: 1 } },
    vendors: [{ id: '(remote)', name: 'Line', mode: 'phone', pricePerMinute: 2, dial: '555 0100', languages: ['es'] }],
  },
});
const applySettings = (settings: object) => siteSchema.parse(mergeSiteChanges(site, { settings })).settings;

it('keeps every omitted key, at any depth', () => {
  const { priors } = site.settings;
  expect(applySettings({ coordinator: {}, priors: { outpatientMinutes: { sd: 5 } } })).toEqual({
    ...site.settings,
    priors: { ...priors, outpatientMinutes: { distribution: 'lognormal', mean: 60, sd: 5 } },
  });
});

it('removes a map entry that is null, and rejects null for a setting', () => {
  const changes = { priors: { emergencyArrivalsPerHour: { so: null, vi: 3 } } };
  expect(applySettings(changes).priors.emergencyArrivalsPerHour).toEqual({ es: 2, vi: 3 });
  expect(() => applySettings({ signIn: null })).toThrow('signIn');
  expect(() => applySettings({ signin: null })).toThrow('signin');
});

it.each([[{ remote: { pricePerMinute: 3 } }], [{ vendors: [{ id: '(remote)', pricePerMinute: 3 }] }]])(
  'keeps the other keys of a vendor after %j',
  (changes) => {
    expect(applySettings(changes).vendors).toMatchObject([{ ...site.settings.vendors[0], pricePerMinute: 3 }]);
  },
);

it('removes the vendor of `remote` on null, unless `vendors` lists it', () => {
  expect(applySettings({ remote: null }).vendors).toEqual([]);
  expect(applySettings(site.settings)).toEqual(site.settings);
});

it('drops the keys of the previous variant, and replaces a week', () => {
  const hours = [{ from: '08:00', to: '16:00' }];
  const person = interpreterSchema.parse({
    ...{ id: 'F1', name: 'Ana', languages: ['es'], employment: 'full-time', perHour: 30, overtimePerHour: 45 },
    ...{ weeklyHours: { mon: hours, tue: hours }, timeOff: [{ from: '2027-02-01', to: '2027-02-05' }] },
  });
  const changes = { employment: 'part-time', weeklyHours: { mon: hours } };
  const merged = interpreterSchema.parse(mergeChanges(interpreterSchema, person, changes));
  expect(merged).toMatchObject({ employment: 'part-time', perHour: 30, timeOff: person.timeOff });
  expect(merged.weeklyHours).toEqual({ mon: hours });
});

it('merges into a nested variant, and removes its optional key on null', () => {
  const auth = { type: 'smart', clientId: 'a', keyId: 'k', privateKeyVariable: 'FHIR_KEY' };
  const fhir = { baseUrl: 'https://fhir.example.org', auth: { ...auth, scope: 'system/*.read' } };
  const feed = feedSchema.parse({ id: 'ehr', name: 'EHR', kind: 'fhir', fhir });
  const merged = mergeChanges(feedSchema, feed, { fhir: { auth: { keyId: 'k2', scope: null } } });
  expect(feedSchema.parse(merged).fhir).toEqual({ ...feed.fhir, auth: { ...auth, keyId: 'k2' } });
});
