import type { Sequence } from './hl7-sequences.js';

const formatTime = (text) => `2027-01-${text.length === 5 ? `11T${text}` : text}:00-06:00`;
const buildMeta = (text) => ({ meta: { lastUpdated: formatTime(text) } });
const buildReference = (type, id, display?) => ({ reference: `${type}/${id}`, display });
const buildCommunication = (code) => ({ communication: [{ language: { coding: [{ code }] } }] });
const buildPatient = (id, code, overrides = {}) => ({
  resourceType: 'Patient',
  id,
  ...buildMeta('05:00'),
  ...(code && buildCommunication(code)),
  ...overrides,
});
const buildParticipants = (...references) => ({ participant: references.map((actor) => ({ actor })) });
const buildAppointment = (overrides = {}) => ({
  resourceType: 'Appointment',
  id: 'a1',
  status: 'booked',
  start: formatTime('12T09:00'),
  ...buildMeta('06:00'),
  ...buildParticipants(buildReference('Patient', 'p1')),
  ...overrides,
});
const buildEncounter = (overrides = {}) => ({
  resourceType: 'Encounter',
  id: 'e1',
  status: 'in-progress',
  class: { code: 'IMP' },
  subject: buildReference('Patient', 'p1'),
  period: { start: formatTime('06:00') },
  ...buildMeta('06:00'),
  ...overrides,
});
const buildServiceRequest = (overrides = {}) => ({
  resourceType: 'ServiceRequest',
  id: 's1',
  status: 'active',
  code: { coding: [{ code: 'INT' }] },
  subject: buildReference('Patient', 'p1'),
  occurrenceDateTime: formatTime('14:00'),
  ...buildMeta('07:00'),
  ...overrides,
});
const buildBundle = (...resources) => ({ resourceType: 'Bundle', entry: resources.map((resource) => ({ resource })) });
const buildLocation = (id, name, code, partOf?) => ({
  resourceType: 'Location',
  id,
  name,
  physicalType: { coding: [{ code }] },
  partOf: partOf && buildReference('Location', partOf),
});
const spanish = buildPatient('p1', 'es');
const buildClinicAppointment = (status, start, overrides = {}) =>
  buildAppointment({
    status,
    start: formatTime(start),
    ...buildParticipants(buildReference('Patient', 'p1'), buildReference('Location', 'l1', 'EYE')),
    ...overrides,
  });
const buildClinicEncounter = (period, overrides = {}) =>
  buildEncounter({ status: 'finished', class: { code: 'AMB' }, period, ...buildMeta('08:55'), ...overrides });
const HTEST = { meta: { lastUpdated: formatTime('08:00'), security: [{ code: 'HTEST' }] } };
const orderCodes = ['INT'];
const twiceDaily = {
  repeat: { boundsPeriod: { start: formatTime('12T08:00') }, frequency: 2, period: 1, periodUnit: 'd', count: 3 },
};
const buildTimedRequest = (occurrenceTiming, overrides = {}) =>
  buildServiceRequest({ occurrenceDateTime: undefined, occurrenceTiming, ...overrides });
const buildRelatedRequest = (relation, overrides = {}) =>
  buildServiceRequest({
    id: 's2',
    occurrenceDateTime: formatTime('12T15:00'),
    [relation]: [buildReference('ServiceRequest', 's1')],
    ...buildMeta('08:00'),
    ...overrides,
  });
const buildDeletion = (url) => ({
  resourceType: 'Bundle',
  type: 'transaction',
  entry: [{ request: { method: 'DELETE', url } }],
  ...buildMeta('08:00'),
});

/** The FHIR counterparts of the HL7 sequences. Each item is one file. */
export const FHIR_SEQUENCES: Record<string, Sequence> = {
  'a finished Encounter ends the Appointment that it names': {
    messages: [
      spanish,
      buildClinicAppointment('arrived', '08:00'),
      buildClinicEncounter(
        { start: formatTime('07:55'), end: formatTime('08:40') },
        { appointment: [buildReference('Appointment', 'a1')] },
      ),
    ],
    open: [],
  },
  'an Encounter that is finished before its end has come does not': {
    messages: [
      spanish,
      buildClinicAppointment('arrived', '08:50'),
      buildClinicEncounter(
        { start: formatTime('08:50'), end: formatTime('09:20') },
        { appointment: [buildReference('Appointment', 'a1')] },
      ),
    ],
    open: ['es 11 08:50'],
  },
  'one that is finished with no end does, once the slot is over': {
    messages: [
      spanish,
      buildClinicAppointment('booked', '07:00'),
      buildClinicEncounter({ start: formatTime('07:00') }),
    ],
    open: [],
  },
  'a walk-in elsewhere': {
    messages: [
      spanish,
      buildClinicAppointment('booked', '09:15'),
      buildClinicEncounter(
        { start: formatTime('08:30'), end: formatTime('08:50') },
        { location: [{ location: buildReference('Location', 'l2', 'LAB') }] },
      ),
    ],
    open: ['es 11 09:15 EYE'],
  },
  'one of two Appointments with one identifier is cancelled': {
    messages: [
      spanish,
      ...[{}, { id: 'a2' }, { id: 'a2', status: 'cancelled', ...buildMeta('07:00') }].map((overrides) =>
        buildAppointment({ identifier: [{ system: 's', value: '1' }], ...overrides }),
      ),
    ],
    open: ['es 12 09:00'],
  },
  'two Encounters with one identifier': {
    messages: [
      spanish,
      ...[{}, { id: 'e2', status: 'finished', ...buildMeta('07:00') }].map((overrides) =>
        buildEncounter({ identifier: [{ system: 's', value: '1' }], ...overrides }),
      ),
    ],
    open: ['es'],
  },
  'two Patients with nothing but a family number': {
    messages: [
      buildPatient('p1', 'so', { identifier: [{ system: 's', value: 'F1' }] }),
      buildPatient('p2', 'en', { identifier: [{ system: 's', value: 'F1' }], ...buildMeta('07:00') }),
      buildAppointment(),
    ],
    open: ['so'],
  },
  'a corrected record number is the same Patient': {
    messages: [
      ...['en 1 05:00', 'so 2 07:00']
        .map((item) => item.split(' '))
        .map(([code, value, when]) =>
          buildPatient('p1', code, { identifier: [{ system: 's', value, type: { text: 'MRN' } }], ...buildMeta(when) }),
        ),
      buildAppointment(),
    ],
    open: ['so'],
  },
  'a replaced Patient takes no need away, in a file with no times': {
    messages: [
      buildBundle(
        ...[
          spanish,
          buildAppointment(),
          buildPatient('p2', 'en', { link: [{ type: 'replaced-by', other: buildReference('Patient', 'p1') }] }),
          buildClinicEncounter({}, { subject: buildReference('Patient', 'p2') }),
        ].map(({ meta, ...rest }) => rest),
      ),
    ],
    open: ['es'],
    warning: /merged records disagree/,
  },
  'a replaced Patient brings their need': {
    messages: [
      buildPatient('p2', 'en'),
      buildAppointment(),
      buildPatient('p1', 'so', {
        link: [{ type: 'replaced-by', other: buildReference('Patient', 'p2') }],
        ...buildMeta('07:00'),
      }),
    ],
    open: ['so'],
  },
  'a death': {
    messages: [
      buildPatient('p1', 'es', { deceasedDateTime: formatTime('07:00'), ...buildMeta('07:10') }),
      buildAppointment(),
      buildEncounter(),
    ],
    open: [],
  },
  'a death that the next version leaves out': {
    messages: [
      buildPatient('p1', 'es', { deceasedBoolean: true }),
      buildPatient('p1', 'es', buildMeta('07:00')),
      buildAppointment(),
    ],
    open: ['es'],
  },
  'a leave': {
    messages: [spanish, buildEncounter(), buildEncounter({ status: 'onleave', ...buildMeta('07:00') })],
    open: [],
  },
  'a return': {
    messages: [spanish, buildEncounter({ status: 'onleave' }), buildEncounter(buildMeta('07:00'))],
    open: ['es'],
  },
  'a stay moves to another Patient': {
    messages: [
      spanish,
      buildPatient('p2', 'so'),
      buildEncounter(),
      buildEncounter({ subject: buildReference('Patient', 'p2'), ...buildMeta('07:00') }),
    ],
    open: ['so'],
  },
  'a group, which one leaves': {
    messages: [
      buildBundle(spanish, buildPatient('p2', 'so'), buildPatient('p3', 'vi')),
      buildAppointment(buildParticipants(...['p1', 'p2', 'p3'].map((id) => buildReference('Patient', id)))),
      buildAppointment({
        ...buildParticipants(buildReference('Patient', 'p3'), buildReference('Patient', 'p2')),
        ...buildMeta('07:00'),
      }),
    ],
    open: ['so', 'vi'],
  },
  'an Appointment is given to another Patient': {
    messages: [
      spanish,
      buildPatient('p2', 'en'),
      buildAppointment(),
      buildAppointment({ ...buildParticipants(buildReference('Patient', 'p2')), ...buildMeta('07:00') }),
    ],
    open: [],
  },
  'a Location by reference, with what it is part of': {
    messages: [
      buildBundle(
        spanish,
        buildEncounter({ location: [{ location: buildReference('Location', 'b') }] }),
        buildLocation('b', 'A', 'bd', 'r'),
        buildLocation('r', '401', 'ro', 'w'),
        buildLocation('w', '4W', 'wa', 's'),
        buildLocation('s', 'MAIN', 'si'),
      ),
    ],
    open: ['es 11 06:00 4W 401 A, MAIN'],
  },
  "a child's mother": {
    messages: [
      buildBundle(buildPatient('p1', '', { birthDate: '2027-01-10' }), buildEncounter(), {
        resourceType: 'RelatedPerson',
        id: 'm',
        patient: buildReference('Patient', 'p1'),
        relationship: [{ coding: [{ code: 'MTH' }] }],
        ...buildCommunication('so'),
      }),
    ],
    settings: { guardianLanguageUnderAge: 18 },
    open: ['so'],
  },
  "a newborn's stay that is part of the mother's": {
    messages: [
      buildBundle(
        spanish,
        buildPatient('b', ''),
        buildEncounter({ status: 'finished' }),
        buildEncounter({
          id: 'e2',
          subject: buildReference('Patient', 'b'),
          partOf: buildReference('Encounter', 'e1'),
        }),
      ),
    ],
    settings: { guardianLanguageUnderAge: 18 },
    open: ['es'],
  },
  'a language in an Observation': {
    messages: [
      buildPatient('p1', ''),
      buildAppointment(),
      {
        resourceType: 'Observation',
        id: 'o',
        code: { coding: [{ code: '54899-0' }] },
        subject: buildReference('Patient', 'p1'),
        valueCodeableConcept: { text: 'Somali' },
      },
    ],
    open: ['so'],
  },
  'an Appointment whose Encounter is of a class that is ignored': {
    messages: [
      spanish,
      buildAppointment(),
      buildEncounter({ class: { code: 'VR' }, appointment: [buildReference('Appointment', 'a1')] }),
    ],
    settings: { classCodes: { VR: 'ignore' } },
    open: [],
  },
  'a type that is ignored': {
    messages: [spanish, buildAppointment({ appointmentType: { coding: [{ code: 'TH' }] } })],
    settings: { classCodes: { TH: 'ignore' } },
    open: [],
  },
  'an Encounter is changed to a class that is ignored': {
    messages: [spanish, buildEncounter(), buildEncounter({ class: { code: 'HH' }, ...buildMeta('07:00') })],
    settings: { classCodes: { HH: 'ignore' } },
    open: [],
  },
  'a comment about an interpreter': {
    messages: [buildPatient('p1', 'en'), buildAppointment({ comment: 'Needs interpreter' })],
    open: ['review'],
  },
  'test data cancels nothing and books nobody': {
    messages: [
      spanish,
      buildAppointment(),
      buildAppointment({ status: 'cancelled', ...HTEST }),
      buildBundle(buildPatient('p2', 'so', HTEST), buildEncounter({ subject: buildReference('Patient', 'p2') })),
    ],
    settings: { testMessages: 'apply' },
    open: ['es'],
    warning: /Test data/,
  },
  'a Bundle of test data': { messages: [{ ...HTEST, ...buildBundle(spanish, buildAppointment()) }], open: [] },
  'a version dated 2099': {
    messages: [
      buildPatient('p1', 'en', { meta: { lastUpdated: '2099-01-01T00:00:00Z' } }),
      buildPatient('p1', 'es', buildMeta('08:00')),
      buildAppointment(),
    ],
    open: ['es'],
    inOrder: true,
  },
  'an order takes the place of its stay': {
    messages: [
      buildBundle(spanish, buildEncounter({ location: [{ location: buildReference('Location', 'l', '4W') }] })),
      buildServiceRequest({ encounter: buildReference('Encounter', 'e1') }),
      buildServiceRequest({ id: 's2', code: { text: 'CBC' } }),
    ],
    settings: { orderCodes },
    open: ['es 11 06:00 4W', 'es 11 14:00 4W'],
  },
  ...Object.fromEntries(
    Object.entries<[messages: object[], open: string[], warning?: RegExp]>({
      'a plan is not an order': [[buildServiceRequest({ intent: 'plan' })], [], /proposal/],
      'an order that is not as needed': [[buildServiceRequest({ asNeededBoolean: false })], ['es 11 14:00']],
      'an order for a date': [[buildServiceRequest({ occurrenceDateTime: '2027-01-13' })], ['es 13 09:00'], /no time/],
      "an order's note does not override the language": [
        [buildServiceRequest({ note: [{ text: 'Somali' }] })],
        ['es 11 14:00'],
      ],
      'an order with several events': [
        [buildTimedRequest({ event: [formatTime('14:00'), formatTime('16:00')] })],
        ['es 11 14:00', 'es 11 16:00'],
      ],
      'an order on weekdays, within bounds': [
        [
          buildTimedRequest({
            repeat: {
              boundsPeriod: { start: '2027-01-12', end: '2027-01-18' },
              dayOfWeek: ['mon', 'wed'],
              timeOfDay: ['10:30:00'],
            },
          }),
        ],
        ['es 13 10:30', 'es 18 10:30'],
      ],
      'a repeating order is held and released': [
        [
          buildTimedRequest(twiceDaily),
          buildTimedRequest(twiceDaily, { status: 'on-hold', ...buildMeta('07:30') }),
          buildTimedRequest(twiceDaily, buildMeta('08:00')),
        ],
        ['es 12 09:00', 'es 12 16:00', 'es 13 09:00'],
      ],
      'a repeating order is deleted': [[buildTimedRequest(twiceDaily), buildDeletion('ServiceRequest/s1')], []],
      'a repeating order is replaced': [
        [buildTimedRequest(twiceDaily), buildRelatedRequest('replaces')],
        ['es 12 15:00'],
      ],
      'a draft replaces nothing': [
        [buildServiceRequest(), buildRelatedRequest('replaces', { status: 'draft' })],
        ['es 11 14:00'],
      ],
      'an order fulfils the one that it is based on': [
        [buildServiceRequest(), buildRelatedRequest('basedOn')],
        ['es 12 15:00'],
      ],
      'a revoked order stops those based on it': [
        [buildServiceRequest({ status: 'revoked', ...buildMeta('08:30') }), buildRelatedRequest('basedOn')],
        [],
      ],
      'an Encounter is deleted': [[buildEncounter(), buildDeletion('https://ehr.example.org/fhir/Encounter/e1')], []],
      'an Appointment is restored after its deletion': [
        [buildDeletion('Appointment/a1'), buildAppointment(buildMeta('08:30'))],
        ['es 12 09:00'],
      ],
      ...Object.fromEntries(
        [undefined, formatTime('06:00')].flatMap((lastUpdated) => [
          [
            `versions of an Appointment in several files, last updated ${lastUpdated}`,
            [
              ['booked', 'cancelled', 'booked'].map((status, index) =>
                buildAppointment({
                  status,
                  start: formatTime(`1${2 + index}T09:00`),
                  meta: { lastUpdated, versionId: `${9 + index}` },
                }),
              ),
              ['es 14 09:00'],
            ],
          ],
          [
            `versions of a Patient in several files, last updated ${lastUpdated}`,
            [
              [
                buildAppointment(buildParticipants(buildReference('Patient', 'p2'))),
                ...['vi', 'so'].map((code, index) =>
                  buildPatient('p2', code, { meta: { lastUpdated, versionId: `${1 + index}` } }),
                ),
              ],
              ['so'],
            ],
          ],
        ]),
      ),
    }).map(([name, [messages, open, warning]]) => [
      name,
      { messages: [spanish, ...messages], open, warning, settings: { orderCodes } },
    ]),
  ),
  'an Appointment is deleted by its identifier': {
    messages: [
      spanish,
      buildAppointment({ identifier: [{ system: 'urn:ids', value: '7' }] }),
      buildDeletion('Appointment?identifier=urn:ids|7'),
    ],
    open: [],
    inOrder: true,
  },
  'an order is revoked, and another deleted': {
    messages: [
      buildBundle(spanish, buildServiceRequest(), buildServiceRequest({ id: 's2' })),
      buildServiceRequest({ status: 'revoked', ...buildMeta('08:00') }),
      { resourceType: 'ServiceRequest', id: 's2', status: 'entered-in-error', ...buildMeta('08:00') },
    ],
    settings: { orderCodes },
    open: [],
  },
};
