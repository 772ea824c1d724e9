import * as fc from 'fast-check';
import { feedSettingsSchema, toInspectEntry } from '#clinical';
import { readFhirResource } from './resource.reader.js';

const readResource = (resource, settings = {}) =>
  readFhirResource(Buffer.from(JSON.stringify(resource)), {
    settings: feedSettingsSchema.parse(settings),
    siteTimeZone: 'America/Chicago',
  });
const inspectResource = (resource, settings?) => toInspectEntry(readResource(resource, settings));
const buildCommunication = (code, rest = {}) => ({
  language: { coding: [{ system: 'urn:ietf:bcp:47', code }] },
  ...rest,
});
const buildPatient = (rest) => ({ resourceType: 'Patient', id: 'p1', ...rest });
const subject = { reference: 'https://ehr.example.org/fhir/Patient/p1/_history/3' };
const buildAppointment = (rest) => ({
  resourceType: 'Appointment',
  id: 'a1',
  status: 'booked',
  start: '2027-01-12T09:00:00-06:00',
  participant: [{ actor: subject }],
  ...rest,
});
const buildEncounter = (rest) => ({
  resourceType: 'Encounter',
  id: 'e1',
  status: 'arrived',
  class: { code: 'EMER' },
  subject,
  ...rest,
});
const buildInterpreterExtension = (code) => ({
  extension: [
    { url: 'http://hl7.org/fhir/us/core/StructureDefinition/us-core-interpreter-needed', valueCoding: { code } },
  ],
});
const written = { extension: [{ extension: [{ url: 'type', valueCoding: { code: 'RWR' } }] }], preferred: true };

describe('Patient', () => {
  it.each([
    [{}, null, 'unknown', 0],
    [
      { communication: [buildCommunication('es'), buildCommunication('en', { preferred: true })] },
      'en',
      'not-needed',
      0,
    ],
    [{ communication: [buildCommunication('en'), buildCommunication('so')] }, 'so', 'needed', 1],
    [
      { communication: [buildCommunication('en'), buildCommunication('so', { preferred: false })] },
      'en',
      'not-needed',
      0,
    ],
    [{ communication: [buildCommunication('en', written), buildCommunication('ase')] }, 'ase', 'needed', 0],
    [{ communication: [buildCommunication('en'), buildCommunication('zh')] }, null, 'unknown', 2],
    [{ communication: [{ language: { coding: [{ code: '151' }], text: 'Dari' } }] }, 'prs', 'needed', 0],
    [{ communication: [buildCommunication('es')], ...buildInterpreterExtension('373067005') }, 'es', 'not-needed', 0],
    [{ communication: [buildCommunication('es')], ...buildInterpreterExtension('asked-unknown') }, 'es', 'needed', 0],
    [
      {
        extension: [{ url: 'http://hl7.org/fhir/StructureDefinition/patient-interpreterRequired', valueBoolean: true }],
      },
      null,
      'needed',
      0,
    ],
    [
      {
        extension: [
          {
            url: 'https://fhir.hl7.org.uk/StructureDefinition/Extension-UKCore-NHSCommunication',
            extension: [
              { url: 'language', valueCodeableConcept: { text: 'Polish' } },
              { url: 'interpreterRequired', valueBoolean: false },
            ],
          },
        ],
      },
      'pl',
      'not-needed',
      0,
    ],
  ])('reads language and need, case %#', (rest, language, interpreter, warnings) => {
    const entry = inspectResource(buildPatient(rest));
    expect([entry.language, entry.interpreter, entry.warnings.length]).toEqual([language, interpreter, warnings]);
  });

  it("uses the feed's own extension and codes", () => {
    const settings = { interpreterFlag: { extensions: ['urn:local'], no: ['self'] }, languageCodes: { 42: 'hmn' } };
    const resource = buildPatient({
      communication: [buildCommunication('42')],
      extension: [{ url: 'urn:local', valueString: 'Self' }],
    });
    expect(inspectResource(resource, settings)).toMatchObject({ language: 'hmn', interpreter: 'not-needed' });
  });

  it('is never known by a number that others may share', () => {
    const identifier = [
      { system: 'urn:mrn', value: '77', type: { coding: [{ code: 'MR' }] } },
      { system: 'urn:old-mrn', value: '0000' },
      { system: 'urn:internal', value: '5' },
      { system: 'http://hl7.org/fhir/sid/us-ssn', value: '999-99-9999' },
      { system: 'urn:payer', value: 'NONE', type: { coding: [{ code: 'MB' }] } },
    ];
    expect(readResource(buildPatient({ identifier }))).toMatchObject({
      patient: { identifiers: [{ value: 'p1' }, { value: '77' }, { value: '5' }], looseIds: ['77'] },
    });
  });

  it('merges into the patient that replaced it, and not on "seealso"', () => {
    const link = (type) => readResource(buildPatient({ link: [{ type, other: { reference: 'Patient/p2' } }] }));
    const merge = (survivor, retired) => ({
      merges: [{ survivor: { identifiers: [{ value: survivor }] }, retired: { identifiers: [{ value: retired }] } }],
    });
    expect([link('replaced-by'), link('replaces'), link('seealso')]).toMatchObject([
      merge('p2', 'p1'),
      merge('p1', 'p2'),
      { kind: 'patient' },
    ]);
  });
});

describe('Appointment', () => {
  it.each([
    [
      { end: '2027-01-12T15:40:00Z' },
      { start: '2027-01-12T15:00:00Z', minutes: 40, class: 'outpatient', warnings: [] },
    ],
    [
      { end: '2027-01-12T18:00:00Z', minutesDuration: 20 },
      { minutes: 20, warnings: [] },
    ],
    [{ end: '2028-01-12T15:15:00Z' }, { minutes: null, warnings: [expect.stringContaining('plausible')] }],
    [
      { start: '2027-07-12T09:00:00' },
      { start: '2027-07-12T14:00:00Z', warnings: [expect.stringContaining('America/Chicago')] },
    ],
    [{ start: '2027-01-12' }, { start: null, warnings: ['Appointment.start has no time of day'] }],
    [{ start: '2027-02-30T09:00:00Z' }, { start: null, warnings: ['Appointment.start is not a date and time'] }],
    [{ status: 'checked-in' }, { status: 'active' }],
    [{ status: 'entered-in-error' }, { status: 'deleted' }],
    [
      {
        participant: [{ actor: { reference: '#p' } }],
        contained: [buildPatient({ id: 'p', communication: [buildCommunication('vi')] })],
      },
      { language: 'vi' },
    ],
  ])('reads %j', (rest, expected) => {
    expect(inspectResource(buildAppointment(rest))).toMatchObject({ kind: 'appointment', ...expected });
  });

  it.each([
    [subject, 'p1'],
    [{ reference: 'Patient?identifier=urn:mrn%7C77' }, '77'],
    [{ type: 'Patient', identifier: { system: 'urn:mrn', value: '77' } }, '77'],
  ])('finds its patient in %j', (actor, value) => {
    const participant = [{ actor: { identifier: { system: 'urn:npi', value: '1' } } }, { actor }];
    expect(readResource(buildAppointment({ participant }))).toMatchObject({ patient: { identifiers: [{ value }] } });
  });
});

describe('Encounter', () => {
  it('reads class, status and its own interpreter flag', () => {
    expect(inspectResource(buildEncounter(buildInterpreterExtension('373066001')))).toMatchObject({
      kind: 'visit',
      class: 'emergency',
      status: 'active',
      interpreter: 'needed',
    });
  });

  it('leaves a local class open until the feed maps it', () => {
    const local = buildEncounter({ class: { code: '13', display: 'Support OP' } });
    expect(inspectResource(local)).toMatchObject({ class: null, warnings: [expect.stringContaining('"13"')] });
    expect(inspectResource(local, { classCodes: { 13: 'outpatient' } }).class).toBe('outpatient');
    expect(inspectResource(local, { classCodes: { 13: 'ignore' } }).kind).toBe('ignored');
  });
});

it('reads any value in any element without failing', () => {
  const elements =
    'id meta identifier communication extension link participant subject contained start end period class status location minutesDuration appointment';
  const changes = fc.dictionary(fc.constantFrom(...elements.split(' ')), fc.jsonValue({ maxDepth: 2 }));
  fc.assert(
    fc.property(fc.constantFrom(buildPatient, buildAppointment, buildEncounter), changes, (build, rest) =>
      Array.isArray(inspectResource(build(rest)).warnings),
    ),
    { seed: 4, numRuns: 500 },
  );
});
