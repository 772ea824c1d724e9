import { buildAdt, buildMerge, buildMessage, buildSegment, buildSiu } from './ingest-fixture.js';

/**
 * Synthetic sequences that end at 09:00 on 11 January 2027, each with the needs that it leaves open. They are tried in
 * every order unless `inOrder` is set.
 */
export interface Sequence {
  messages: (string | object)[];
  /** Each as `language day time location`, or the start of that. */
  open: string[];
  settings?: object;
  warning?: RegExp;
  inOrder?: true;
}

const es = { language: 'spa' };
const P1 = '1001^^^NORTH^MR';
const P2 = '2002^^^NORTH^MR';
const somali = { patient: P2, language: 'som' };
const english = { patient: P2, language: 'eng' };
const inpatient = { ...es, class: 'I', id: 'V1', start: '0600', at: '0600' };
const buildExpectedAdmitSegment = (time) => buildSegment('PV2', { 8: time });
const buildPreAdmission = (event, buildHeader, time?, more = {}) =>
  buildAdt(event, {
    ...es,
    class: 'O',
    at: buildHeader,
    start: '0600',
    more: time ? [buildExpectedAdmitSegment(time)] : [],
    ...more,
  });
const buildPid = (patient, language, more = {}) => buildSegment('PID', { 3: patient, 15: language, ...more });
const buildAppointment = (id, start, location = id, visit = '') =>
  buildSiu('S12', { ...es, at: '0600', id, start, more: [] }).replace(
    `AIL|1||${id}`,
    `${buildSegment('PV1', { 2: 'O', 19: visit })}\rAIL|1||${location}`,
  );
const buildEncounter = (event, buildHeader, location, number = 'V1', start = '0805') =>
  buildAdt(event, { ...es, at: buildHeader, start, class: 'O', id: number, pv1: { 3: location } });
const buildHeader = (time) => ({ 7: `20270111${time}` });
const buildMinimalSiu = (event, time, ...segments) =>
  buildMessage(`SIU^${event}`, ['SCH||A1', buildPid(P1, 'spa'), ...segments], buildHeader(time));
const buildWeeklySeries = (event, time, tq1 = {}) =>
  buildMinimalSiu(event, time, buildSegment('TQ1', { 3: 'Q1W', 7: '202701120900', 14: '3', ...tq1 }), 'AIL|1||PT');
const orderCodes = ['INT'];
const buildOrder = (control, time, fields = {}, code = 'INT', type = 'ORM^O01', ...more) =>
  buildMessage(
    type,
    [
      buildPid(P1, 'spa'),
      buildSegment('PV1', { 19: 'V1' }),
      buildSegment('ORC', { 1: control, 2: 'R1', ...fields }),
      ...(code ? [`OBR|1|||${code}`] : []),
      ...more,
    ],
    buildHeader(time),
  );
const at14 = { 7: '^^^202701111400' };
const daily = { 7: '^Q1D^X2^202701120900' };
const replacement = buildOrder('RP', '0710', {}, '', 'ORM^O01', 'ORC|RO|R2|||||^^^202701111600', 'OBR|1|||INT');

export const HL7_SEQUENCES: Record<string, Sequence> = {
  'an update that gives only the registration keeps the expected time': {
    messages: [buildPreAdmission('A05', '0600', '202701200900'), buildPreAdmission('A08', '0700')],
    open: ['es 20 09:00'],
  },
  'an update moves a pre-admission by PV2-8, then by PV1-44': {
    messages: [
      buildPreAdmission('A05', '0600', '202701200900'),
      buildPreAdmission('A08', '0700', '202701210900'),
      buildPreAdmission('A08', '0800', '', { start: '202701221000' }),
    ],
    open: ['es 22 10:00'],
  },
  'an admission with no time begins when it is sent, not when it was expected': {
    messages: [
      buildPreAdmission('A05', '0600', '202701200900', { start: '' }),
      buildAdt('A01', { ...inpatient, at: '0830', start: '' }),
    ],
    open: ['es 11 08:30'],
  },
  'tests on an earlier day leave a pre-admission booked': {
    messages: [
      buildPreAdmission('A05', '0600', '202701200900'),
      buildEncounter('A04', '0805', 'LAB'),
      buildEncounter('A03', '0820', 'LAB'),
    ],
    open: ['es 20 09:00 V1'],
  },
  'also with no discharge': {
    messages: [
      buildPreAdmission('A05', '202701040800', '202701200900', { start: '' }),
      buildEncounter('A04', '202701050900', 'LAB', 'V1', '202701050900'),
    ],
    open: ['es 20 09:00 V1'],
  },
  'an admission by mistake leaves it booked too': {
    messages: [
      buildPreAdmission('A05', '0500', '202701111400', { start: '' }),
      buildAdt('A01', inpatient),
      buildAdt('A11', { ...inpatient, at: '0700' }),
    ],
    open: ['es 11 14:00'],
  },
  'a real booking outranks a test cancellation that is dated later': {
    messages: [buildSiu('S15', { at: '0850', language: 'eng', header: { 11: 'T' } }), buildSiu('S12', es)],
    open: ['es'],
  },
  "a routine update's English does not erase an observed language": {
    messages: [
      buildAdt('A04', { language: 'eng', more: ['OBX|1||54899-0||som'] }),
      buildAdt('A08', { at: '0840', language: 'eng' }),
    ],
    open: ['so'],
  },
  "the ED's discharge does not end the admission": {
    messages: [
      buildAdt('A04', { ...es, at: '0500', start: '0500' }),
      buildAdt('A01', inpatient),
      buildAdt('A03', { at: '0610', start: '0500' }),
    ],
    open: ['es 11 06:00'],
    inOrder: true,
  },
  'one visit number at two facilities': {
    messages: [
      buildAdt('A01', { ...inpatient, pv1: { 19: '7^^^A' } }),
      buildAdt('A03', { class: 'O', pv1: { 19: '7^^^B' } }),
    ],
    open: ['es 11 06:00'],
  },
  'one appointment id from two applications': {
    messages: [
      buildSiu('S12', { ...es, sch: { 2: '7^A' } }),
      buildSiu('S12', { sch: { 2: '7^B' }, start: '202701130900' }),
      buildSiu('S15', { at: '0840', sch: { 2: '7^A' } }),
    ],
    open: ['es 13'],
  },
  'a pre-admission moves with its booking': {
    messages: [
      buildAppointment('A1', '202701120900', 'V1', 'V1'),
      buildPreAdmission('A05', '0610', '202701120900'),
      buildSiu('S13', { start: '202701190900' }),
    ],
    open: ['es 19'],
    inOrder: true,
  },
  'a date of death that is only a filler': {
    messages: [buildSiu('S12', { ...es, pid: { 29: '19000101' } })],
    open: ['es'],
  },
  "two orders with one placer's number": {
    messages: [
      buildOrder('NW', '0700', { ...at14, 3: 'F1' }),
      buildOrder('NW', '0701', { 7: '^^^202701111600', 3: 'F2' }),
    ],
    settings: { orderCodes },
    open: ['es 11 14:00', 'es 11 16:00'],
  },
  'A27 cancels a pending admission': {
    messages: [buildPreAdmission('A14', '0600', '202701200900'), buildPreAdmission('A27', '0700')],
    open: [],
  },
  'a pending admission and its cancellation leave the ED visit alone': {
    messages: [
      buildAdt('A04', { ...es, at: '0800' }),
      buildAdt('A14', { class: 'I', pv1: { 3: '4W' } }),
      buildAdt('A27', { at: '0840', class: 'I', pv1: { 3: '4W' } }),
    ],
    open: ['es 11 08:00 V1'],
  },
  'a pre-registration for the next visit on a recurring account': {
    messages: [
      buildEncounter('A04', '202701040900', 'PT', 'V1', '202701040900'),
      buildPreAdmission('A05', '0600', '202701200900'),
    ],
    open: ['es 20 09:00'],
  },
  'an admission that is taken back leaves the patient in the ED': {
    messages: [
      buildAdt('A04', { ...es, at: '0800' }),
      buildAdt('A01', { id: 'V2', class: 'I', start: '0830' }),
      buildAdt('A11', { id: 'V2', class: 'I', at: '0840', start: '' }),
    ],
    open: ['es 11 08:00 V1'],
  },
  'a return from leave': {
    messages: [
      buildAdt('A01', inpatient),
      buildAdt('A21', { ...inpatient, at: '0700' }),
      buildAdt('A22', { ...inpatient, at: '0800' }),
    ],
    open: ['es 11 06:00'],
  },
  'an update does not end a leave': {
    messages: [
      buildAdt('A01', inpatient),
      buildAdt('A21', { ...inpatient, at: '0700' }),
      buildAdt('A08', { ...inpatient, at: '0800' }),
    ],
    open: [],
  },
  'a leave ends at the expected return': {
    messages: [
      buildAdt('A01', inpatient),
      buildAdt('A21', { ...inpatient, at: '0700', more: [buildSegment('PV2', { 47: '202701110845' })] }),
    ],
    open: ['es'],
  },
  'A23 deletes a visit': {
    messages: [buildAdt('A01', inpatient), buildAdt('A23', { ...inpatient, at: '0700' })],
    open: [],
  },
  'a discharge with no number finds the only stay': {
    messages: [buildAdt('A01', inpatient), buildAdt('A03', { ...inpatient, at: '0700', start: '', pv1: { 19: '' } })],
    open: [],
    inOrder: true,
  },
  'a bed swap with no visit numbers': {
    messages: [
      buildAdt('A01', inpatient),
      buildAdt('A01', { ...inpatient, ...somali, id: 'V2' }),
      buildMessage('ADT^A17', [buildPid(P1, ''), 'PV1|1|I|5E', buildPid(P2, ''), 'PV1|2|I|4W']),
    ],
    open: ['es 11 06:00 5E', 'so 11 06:00 4W'],
    inOrder: true,
  },
  ...Object.fromEntries(
    ['A35', 'A41', 'A49'].map((event) => [
      `${event} renumbers the account that a visit is known by`,
      {
        messages: [
          buildAdt('A01', { ...inpatient, pid: { 18: 'AC1' }, pv1: { 19: '' } }),
          buildMessage(`ADT^${event}`, [buildPid(P1, '', { 18: 'AC2' }), `MRG|${P1}||AC1`], buildHeader('0700')),
          buildAdt('A03', { ...inpatient, at: '0800', pid: { 18: 'AC2' }, pv1: { 19: '' } }),
        ],
        open: [],
      },
    ]),
  ),
  'A36 merges the patient and the account': {
    messages: [
      buildAdt('A01', { ...inpatient, patient: P2, language: '', pid: { 18: 'AC1' }, pv1: { 19: '' } }),
      buildMessage('ADT^A36', [buildPid(P1, 'spa', { 18: 'AC2' }), `MRG|${P2}||AC1`], buildHeader('0700')),
      buildAdt('A02', { ...inpatient, language: '', at: '0800', pid: { 18: 'AC2' }, pv1: { 3: '5E', 19: '' } }),
    ],
    open: ['es 11 06:00 5E'],
  },
  'A44 moves one account, bookings included, and merges nobody': {
    messages: [
      buildAdt('A01', { ...inpatient, pid: { 18: 'AC1' } }),
      buildSiu('S12', { at: '0601', pid: { 18: 'AC1' } }),
      buildSiu('S12', { at: '0602', id: 'A2', start: '202701130900', pid: { 18: 'AC9' } }),
      buildMessage('ADT^A44', [buildPid(P2, 'som', { 18: 'AC1' }), `MRG|${P1}||AC1`], buildHeader('0700')),
    ],
    open: ['es 13 09:00', 'so 11 06:00', 'so 12 09:00'],
  },
  'an account that is moved and moved back': {
    messages: [
      buildAdt('A01', { ...inpatient, pid: { 18: 'AC1' } }),
      buildMessage('ADT^A44', [buildPid(P2, 'som', { 18: 'AC1' }), `MRG|${P1}||AC1`], buildHeader('0700')),
      buildMessage('ADT^A44', [buildPid(P1, '', { 18: 'AC1' }), `MRG|${P2}||AC1`], buildHeader('0800')),
    ],
    open: ['es'],
  },
  'A45 moves two visits to another patient': {
    messages: [
      buildAdt('A01', { ...inpatient, language: 'eng' }),
      buildAdt('A04', { id: 'V2', class: 'O' }),
      buildMessage(
        'ADT^A45',
        [
          buildPid(P2, 'som'),
          `MRG|${P1}||||V1`,
          buildSegment('PV1', { 19: 'V1' }),
          `MRG|${P1}||||V2`,
          buildSegment('PV1', { 19: 'V3' }),
        ],
        buildHeader('0840'),
      ),
    ],
    open: ['so 11 06:00', 'so 11 08:00'],
  },
  'merging a cancelled duplicate visit leaves the stay open': {
    messages: [
      buildAdt('A01', inpatient),
      buildAdt('A11', { ...inpatient, id: 'V2', at: '0700' }),
      buildAdt('A42', { ...inpatient, at: '0800', more: ['MRG|||||V2'] }),
    ],
    open: ['es 11 06:00 V1'],
    inOrder: true,
  },

  'a check-in at the same place under another number': {
    messages: [
      buildAppointment('A1', '0815', 'EYE', 'V9'),
      buildEncounter('A04', '0805', 'EYE'),
      buildEncounter('A03', '0850', 'EYE'),
    ],
    open: [],
  },
  'a visit elsewhere is no check-in': {
    messages: [
      buildAppointment('A1', '0830', 'EYE'),
      buildEncounter('A04', '0805', 'LAB'),
      buildEncounter('A03', '0820', 'LAB'),
    ],
    open: ['es 11 08:30 EYE'],
  },
  'the same unit at another facility is elsewhere': {
    messages: [
      buildAppointment('A1', '0830', 'PEDS^^^MAIN'),
      buildEncounter('A04', '0805', 'PEDS^^^EAST'),
      buildEncounter('A03', '0850', 'PEDS^^^EAST'),
    ],
    open: ['es 11 08:30 PEDS, MAIN'],
  },
  'a visit that ends hours before a booking did not keep it': {
    messages: [
      buildAppointment('A1', '1100', 'EYE', 'V1'),
      buildEncounter('A04', '0805', 'EYE'),
      buildEncounter('A03', '0820', 'EYE'),
    ],
    open: ['es 11 11:00'],
  },
  'of two bookings with one visit number the nearer is kept': {
    messages: [
      buildAppointment('A1', '0810', 'PT', 'V1'),
      buildAppointment('A2', '0915', 'PT', 'V1'),
      buildEncounter('A04', '0805', 'PT'),
      buildEncounter('A03', '0850', 'PT'),
    ],
    open: ['es 11 09:15'],
  },
  'a booking that is moved after its check-in is open again': {
    messages: [
      buildAppointment('A1', '0810', 'PT', 'V1'),
      buildEncounter('A04', '0805', 'PT'),
      buildEncounter('A03', '0820', 'PT'),
      buildSiu('S13', { at: '0825', start: '1500' }),
    ],
    open: ['es 11 15:00'],
  },
  'a recurring account is registered again after a discharge, and then updated': {
    messages: [
      buildEncounter('A04', '202701040900', 'PT', 'V1', '202701040900'),
      buildEncounter('A03', '202701041000', 'PT', 'V1', '202701040900'),
      buildEncounter('A04', '0830', 'PT', 'V1', '202701040900'),
      buildEncounter('A08', '0840', 'OT', 'V1', '202701040900'),
    ],
    open: ['es 11 08:30 OT'],
    inOrder: true,
  },
  'the same for class R, in any order': {
    messages: ['A04 202701040900', 'A03 202701041000', 'A04 0830', 'A08 0840'].map((item) =>
      buildAdt(item.slice(0, 3), { ...es, class: 'R', at: item.slice(4), start: '202701040900' }),
    ),
    open: ['es 11 08:30'],
  },

  ...Object.fromEntries(
    ['FAM1^^^PAYER', 'FAM1^^^PAYER^ZZ', 'FAM1^^^REGION^PI', 'X1^^^REGION^MR', '111-11-1111^^^GOV^NI'].flatMap(
      (shared) =>
        [`#~${shared}`, `${shared}~#`].map((list) => [
          `two record numbers are two patients: ${list}`,
          {
            messages: [
              buildSiu('S12', { patient: list.replace('#', P1), language: 'som', at: '0600' }),
              buildSiu('S12', { patient: list.replace('#', P2), language: 'eng', id: 'A2', at: '0700' }),
              buildAdt('A31', { patient: list.replace('#', P2), language: 'eng' }),
            ],
            open: ['so 12 09:00 A1'],
          },
        ]),
    ),
  ),
  'a national number still joins the records of two hospitals': {
    messages: [
      buildSiu('S12', { patient: `${P1}~943 476^^^NHS^NH` }),
      buildAdt('A31', { patient: '7^^^EAST^MR~943 476^^^NHS^NH', ...es }),
    ],
    open: ['es'],
  },
  'a new insurance number is no new patient': {
    messages: [
      buildSiu('S12', { patient: '1001^^^EAST~A^^^PAYER' }),
      buildAdt('A31', { patient: '1001^^^EAST~B^^^PAYER', ...es }),
    ],
    open: ['es'],
  },
  "the survivor's English does not take the retired record's need": {
    messages: [
      buildSiu('S12', { ...somali, at: '0600' }),
      buildAdt('A31', { language: 'eng', at: '0700' }),
      buildMerge('A40', P2, { language: 'eng' }),
    ],
    open: ['so'],
  },
  "a retired record's refusal does not take the survivor's need": {
    messages: [
      buildSiu('S12', { ...es, at: '0600' }),
      buildAdt('A31', { ...english, at: '0700', more: ['OBX|1||54588-9||N'] }),
      buildMerge('A40', P2),
      buildAdt('A08', { ...english, class: 'N', at: '0850' }),
    ],
    open: ['es'],
  },
  'a correction after a merge counts': {
    messages: [
      buildSiu('S12', { ...somali, at: '0600' }),
      buildMerge('A40', P2),
      buildAdt('A31', { language: 'eng', at: '0850' }),
    ],
    open: [],
  },
  'a death at discharge cancels the bookings to come': {
    messages: [
      buildSiu('S12', { ...es, at: '0500' }),
      buildAdt('A01', inpatient),
      buildAdt('A03', { ...inpatient, at: '0800', pv1: { 36: '20' } }),
    ],
    open: [],
  },
  'a death ends a stay': {
    messages: [buildAdt('A01', inpatient), buildAdt('A08', { ...inpatient, at: '0800', pid: { 30: 'Y' } })],
    open: [],
  },
  'a death that is taken back': {
    messages: [
      buildSiu('S12', { ...es, at: '0500' }),
      buildAdt('A31', { at: '0600', pid: { 29: '20270110', 30: 'Y' } }),
      buildAdt('A31', { pid: { 30: 'N' } }),
    ],
    open: ['es'],
  },
  'a patient who arrives is alive': {
    messages: [buildAdt('A31', { at: '0600', pid: { 30: 'Y' } }), buildAdt('A04', es)],
    open: ['es'],
  },
  "a newborn follows the mother's corrected language": {
    messages: [
      buildAdt('A01', { ...inpatient, language: 'eng', pid: { 7: '20270111', 21: P2 } }),
      buildAdt('A31', { ...english, at: '0500' }),
      buildAdt('A31', somali),
    ],
    settings: { guardianLanguageUnderAge: 18 },
    open: ['so'],
  },

  'one member of a group cancels': {
    messages: [
      buildSiu('S12', { ...es, at: '0600' }),
      buildSiu('S12', { ...somali, at: '0700' }),
      buildSiu('S15', { patient: P2 }),
    ],
    open: ['es'],
  },
  'a cancellation that names nobody is for the whole group': {
    messages: [
      buildMessage(
        'SIU^S12',
        [buildSegment('SCH', { 2: 'G', 11: '^^^202701120900' }), buildPid(P1, 'spa'), buildPid(P2, 'som')],
        buildHeader('0600'),
      ),
      buildMessage('SIU^S15', ['SCH||G']),
    ],
    open: [],
    inOrder: true,
  },
  'a patient is added to a group with no time given': {
    messages: [buildSiu('S12', { ...english, at: '0600' }), buildMinimalSiu('S14', '0700')],
    open: ['es 12 09:00 A1'],
    inOrder: true,
  },
  'a group moves together': {
    messages: [
      buildSiu('S12', { ...es, at: '0600' }),
      buildSiu('S12', { ...english, at: '0700' }),
      buildSiu('S13', { patient: P2, start: '202701131000' }),
    ],
    open: ['es 13 10:00'],
    inOrder: true,
  },
  'a booking that goes on under the number that it was merged into': {
    messages: [buildSiu('S12', { ...somali, at: '0600' }), buildMerge('A40', P2, { at: '0700' }), buildSiu('S15')],
    open: [],
  },
  'a pattern of weekdays with an end, over a clock change': {
    messages: [buildWeeklySeries('S12', '0600', { 3: 'QJ15', 7: '202703120900', 8: '20270319', 14: '' })],
    open: ['es 12 09:00', 'es 15 09:00', 'es 19 09:00'],
  },
  'a pattern in SCH-11': {
    messages: [buildSiu('S12', { ...es, sch: { 11: '^Q2D^X2^202701120900' } })],
    open: ['es 12', 'es 14'],
  },
  'a pattern that is not known': {
    messages: [buildWeeklySeries('S12', '0600', { 3: 'PRN' })],
    open: ['es 12'],
    warning: /pattern/,
  },
  'a series is cancelled': { messages: [buildWeeklySeries('S12', '0600'), buildMinimalSiu('S15', '0700')], open: [] },
  'a series is shortened and moved': {
    messages: [buildWeeklySeries('S12', '0600'), buildWeeklySeries('S13', '0700', { 7: '202701131000', 14: '2' })],
    open: ['es 13 10:00', 'es 20 10:00'],
  },
  'one occurrence is cancelled, and an edit of the series leaves it so': {
    messages: [
      buildWeeklySeries('S12', '0600'),
      buildSiu('S15', { at: '0700', start: '', sch: { 3: '2' } }),
      buildWeeklySeries('S14', '0800'),
    ],
    open: ['es 12', 'es 26'],
  },
  'a series is stopped from its second occurrence': {
    messages: [buildWeeklySeries('S12', '0600'), buildSiu('S16', { start: '202701190900' })],
    open: ['es 12'],
    inOrder: true,
  },
  'an edit with no pattern reaches every occurrence': {
    messages: [buildWeeklySeries('S12', '0600'), buildMinimalSiu('S14', '0700', 'AIL|1||OT')],
    open: ['es 12 09:00 OT', 'es 19 09:00 OT', 'es 26 09:00 OT'],
    inOrder: true,
  },
  'a booking is moved under a new id, and its old slot is cancelled': {
    messages: [
      buildSiu('S12', { ...es, at: '0600', sch: { 1: 'P' } }),
      buildSiu('S13', { at: '0700', id: 'A2', start: '202701131000', sch: { 1: 'P' } }),
      buildSiu('S15', { at: '0701', sch: { 1: 'P' } }),
    ],
    open: ['es 13 10:00'],
  },
  'a move under a shared placer id ends neither booking': {
    messages: ['S12 A1 12', 'S12 A2 13', 'S13 A3 14'].map((item) =>
      buildSiu(item.slice(0, 3), { ...es, id: item.slice(4, 6), start: `202701${item.slice(7)}0900`, sch: { 1: 'P' } }),
    ),
    open: ['es 12', 'es 13', 'es 14'],
    warning: /placer/,
    inOrder: true,
  },
  ...Object.fromEntries(
    ['S18', 'S20', 'S21', 'S22'].map((event) => [
      `${event} neither ends nor moves a booking`,
      {
        messages: [
          buildSiu('S12', { ...es, at: '0600' }),
          buildMinimalSiu(event, '0700', 'AIP|1||7^SYNTHETIC^NURSE|||202701120920'),
        ],
        open: ['es 12 09:00 A1'],
      },
    ]),
  ),
  'S19 moves it': {
    messages: [
      buildSiu('S12', { ...es, at: '0600' }),
      buildMinimalSiu('S19', '0700', 'AIL|1|D|A1|||202701120900', 'AIL|2|A|EYE|||202701121100'),
    ],
    open: ['es 12 11:00 EYE'],
  },
  'a deleted resource group holds the old time': {
    messages: [buildMinimalSiu('S13', '0700', 'RGS|1|D', 'AIS|1||X|202701120900', 'RGS|2|A', 'AIS|1||X|202701121400')],
    open: ['es 12 14:00'],
  },
  'blocking and opening a slot book nobody': {
    messages: [buildSiu('S12', es), buildSiu('S23', { ...es, id: 'B1' }), buildSiu('S24', { at: '0840' })],
    open: ['es 12 09:00 A1'],
  },
  ...Object.fromEntries(
    Object.entries({
      'Pt canceled': 0,
      'No Show': 0,
      DNA: 0,
      'Checked Out': 0,
      Z9: 0,
      'Cancellation requested': 1,
      'Not cancelled': 1,
      Unconfirmed: 1,
    }).map(([status, count]) => [
      `the status "${status}"`,
      {
        messages: [buildSiu('S12', { ...es, at: '0600' }), buildSiu('S14', { sch: { 25: status } })],
        settings: { statusCodes: { z9: 'cancelled' } },
        open: count ? ['es'] : [],
      },
    ]),
  ),
  'a booking is changed to a class that is ignored, and another from it': {
    messages: [
      buildSiu('S12', { ...es, at: '0600' }),
      buildSiu('S14', { more: ['PV1|1|TH'] }),
      buildSiu('S12', { id: 'A2', at: '0600', more: ['PV1|1|TH'] }),
      buildSiu('S14', { id: 'A2', more: ['PV1|1|O'] }),
    ],
    settings: { classCodes: { TH: 'ignore' } },
    open: ['es 12 09:00 A2'],
  },
  'an interpreter who is booked as a resource': {
    messages: [buildSiu('S12', { language: 'eng', more: ['AIG|1||WC^Wheelchair', 'AIG|2||77^Somali Interpreter'] })],
    open: ['so'],
  },
  'a language among other observations, by a path': {
    messages: [buildSiu('S12', { more: ['OBX|1|NM|WT||70', 'OBX|2|ST|SMOKER||No', 'OBX|3|CE|L9||hmn'] })],
    settings: { languageFields: ['OBX-5'] },
    open: ['hmn'],
  },
  "an observed language beats PID-15's English": {
    messages: [buildSiu('S12', { language: 'eng', more: ['OBX|1|ST|L1^Preferred Language||Dari'] })],
    open: ['prs'],
    warning: /different languages/,
  },
  'a note about an interpreter goes to review': {
    messages: [
      buildAdt('A31', { language: 'eng', at: '0600' }),
      buildSiu('S12', { more: ['NTE|1||Pt asks for an interpreter'] }),
    ],
    open: ['review'],
    warning: /note/,
  },
  'a note that none is needed does not': {
    messages: ['No interpreter needed', 'Interpreter: No', 'ECG interpretation to follow'].map((note, id) =>
      buildSiu('S12', { language: 'eng', id: `A${id}`, more: [`NTE|1||${note}`] }),
    ),
    open: [],
  },
  'a language in a result that is ignored is told of': {
    messages: [buildMessage('ORU^R01', [buildPid(P1, ''), 'OBX|1|CWE|54899-0||som'])],
    open: [],
    warning: /ORU\^R01 was ignored/,
  },
  'a link that is ignored is told of': { messages: [buildAdt('A24', es)], open: [], warning: /ADT\^A24 was ignored/ },

  'test messages book nobody on a new feed, even with the default that release 1.1.0 saved': {
    messages: [buildSiu('S12', { ...es, header: { 11: 'T' } })],
    settings: { testMessages: 'until-production' },
    open: [],
    warning: /test message/,
  },
  'a setting has them applied': {
    messages: [buildSiu('S12', es), buildSiu('S15', { at: '0840', header: { 11: 'D' } })],
    settings: { testMessages: 'apply' },
    open: [],
  },
  ...Object.fromEntries(
    ['209901110830', '202702110830', '202701112030'].map((ahead) => [
      `a cancellation and an admission dated ${ahead} freeze nothing`,
      {
        messages: [
          buildSiu('S15', { at: ahead, language: 'eng' }),
          buildAdt('A01', { ...inpatient, language: '', at: ahead, start: '', id: 'V0' }),
          buildAdt('A11', { ...inpatient, language: '', id: 'V0', at: '0700' }),
          buildSiu('S12', es),
          buildAdt('A04', { start: '0850', at: '0850' }),
        ],
        open: ['es 11 08:50', 'es 12 09:00'],
        warning: /clock/,
        inOrder: true,
      },
    ]),
  ),
  'a move dated 2001 is not taken for a late one': {
    messages: [buildSiu('S12', es), buildSiu('S13', { at: '200101010000', start: '202701131000' })],
    open: ['es 13 10:00'],
    inOrder: true,
  },

  'an order is moved': {
    messages: [
      buildOrder('NW', '0700', at14),
      buildOrder('XO', '0800', {}, 'INT', 'OMG^O19', 'TQ1|1||||||202701111500'),
    ],
    settings: { orderCodes },
    open: ['es 11 15:00'],
  },
  ...Object.fromEntries(
    [
      buildOrder('CA', '0800', {}, ''),
      buildOrder('DC', '0800'),
      buildOrder('SC', '0800', { 5: 'CM' }),
      buildOrder('XO', '0800', {}, 'CBC'),
    ].map((ending, index) => [
      `an order is withdrawn, case ${index}`,
      { messages: [buildOrder('NW', '0700', at14), ending], settings: { orderCodes }, open: [] },
    ]),
  ),
  "the filler's number alone cancels an order": {
    messages: [
      buildOrder('NW', '0700', at14),
      buildOrder('SC', '0710', { 3: 'F1' }, ''),
      buildOrder('OC', '0800', { 2: '', 3: 'F1' }, ''),
    ],
    settings: { orderCodes },
    open: [],
  },
  'an order for now, among others, with a note that does not override the language': {
    messages: [buildOrder('NW', '0850', {}, 'CBC', 'ORM^O01', 'ORC|NW|R2', 'OBR|2|||INT', 'NTE|1||ASL for the father')],
    settings: { orderCodes },
    open: ['es 11 08:50'],
    warning: /names a language that is not the patient's/,
  },
  ...Object.fromEntries(
    Object.entries<[messages: string[], open: string[], warning?: RegExp]>({
      'a language in its code wins': [[buildOrder('NW', '0700', at14, 'INT^Somali interpreter')], ['so 11 14:00']],
      "a note supplies a language that the record lacks, but a catheter's size does not": [
        ['Somali please', '16 French Foley'].map((note, index) =>
          buildOrder('NW', '0700', { ...at14, 2: `R${index}` }, 'INT', 'ORM^O01', `NTE|1||${note}`).replace(
            'spa',
            'eng',
          ),
        ),
        ['review 11 14:00', 'so 11 14:00'],
      ],
      'as needed': [[buildOrder('NW', '0700', { 7: '^Q4H^^202701111400^^PRN' })], [], /as needed/],
      'as needed, then scheduled': [
        [buildOrder('NW', '0700', { 7: '^PRN' }), buildOrder('XO', '0800', at14)],
        ['es 11 14:00'],
      ],
      'a date without a time': [[buildOrder('NW', '0700', { 7: '^^^20270113' })], ['es 13 09:00'], /no time/],
      'two repetitions of ORC-7': [
        [buildOrder('NW', '0700', { 7: '^^^202701111400~^^^202701111600' })],
        ['es 11 14:00', 'es 11 16:00'],
      ],
      'explicit times': [
        [buildOrder('NW', '0700', {}, 'INT', 'OMG^O19', 'TQ1|1||BID|1000~1500|||20270112|202701131200')],
        ['es 12 10:00', 'es 12 15:00', 'es 13 10:00'],
      ],
      'an interval in hours': [
        [buildOrder('NW', '0700', { 7: '^Q8H^X3^202701111400' })],
        ['es 11 14:00', 'es 11 22:00', 'es 12 06:00'],
      ],
      'a series is changed to one time': [
        [buildOrder('NW', '0700', daily), buildOrder('XO', '0800', at14)],
        ['es 11 14:00'],
      ],
      'a series is held': [[buildOrder('NW', '0700', daily), buildOrder('HD', '0800', {}, '')], []],
      'a series is held and released': [
        [buildOrder('NW', '0700', daily), buildOrder('HD', '0710', {}, ''), buildOrder('RL', '0800', { 5: 'HD' }, '')],
        ['es 12 09:00', 'es 13 09:00'],
      ],
      "a series is cancelled by the filler's number": [
        [buildOrder('NW', '0700', { ...daily, 3: 'F1' }), buildOrder('OC', '0800', { 2: '', 3: 'F1' }, '')],
        [],
      ],
      'a release does not undo a cancellation': [
        [buildOrder('NW', '0700', at14), buildOrder('CA', '0710'), buildOrder('RL', '0800')],
        [],
      ],
      'a status update that repeats an old start': [
        [
          buildOrder('NW', '0700', at14),
          buildOrder('XO', '0710', { 7: '^^^202701111600' }),
          buildOrder('SC', '0800', { ...at14, 5: 'SC' }),
        ],
        ['es 11 16:00'],
      ],
      'a replacement': [[buildOrder('NW', '0700', at14), replacement], ['es 11 16:00']],
      'a replacement is refused': [
        [buildOrder('NW', '0700', at14), replacement, buildOrder('UM', '0800', {}, '')],
        ['es 11 14:00'],
      ],
      'a child takes the place of one occurrence': [
        [buildOrder('NW', '0700', daily), buildOrder('PA', '0800', {}, '', 'ORM^O01', 'ORC|CH|R2|||||^^^202701121000')],
        ['es 12 10:00', 'es 13 09:00'],
      ],
      'a held parent holds its child': [
        [buildOrder('CH', '0700', { ...at14, 2: 'R2', 8: 'R1' }), buildOrder('HD', '0800', {}, '')],
        [],
      ],
      "one patient's number in two namespaces": [
        [
          buildOrder('NW', '0700', { ...at14, 2: 'R1^A' }),
          buildOrder('NW', '0701', { 2: 'R1^B', 7: '^^^202701111600' }),
          buildOrder('CA', '0800', { 2: 'R1^A' }),
        ],
        ['es 11 16:00'],
      ],
      'a cancellation omits the namespace': [
        [buildOrder('NW', '0700', { ...at14, 2: 'R1^A' }), buildOrder('CA', '0800')],
        [],
      ],
      'two patients have one number': [
        [buildOrder('NW', '0700', at14), buildOrder('NW', '0701', at14).replace(P1, P2).replace('spa', 'som')],
        ['es 11 14:00', 'so 11 14:00'],
      ],
    }).map(([name, [messages, open, warning]]) => [
      `an order: ${name}`,
      { messages, open, warning, settings: { orderCodes } },
    ]),
  ),
  'an order follows a transfer': {
    messages: [
      buildAdt('A01', inpatient),
      buildOrder('NW', '0700', at14),
      buildAdt('A02', { ...inpatient, at: '0800', pv1: { 3: '5E' } }),
    ],
    settings: { orderCodes },
    open: ['es 11 06:00 5E', 'es 11 14:00 5E'],
    inOrder: true,
  },
  'an order ends with its stay': {
    messages: [
      buildAdt('A01', inpatient),
      buildOrder('NW', '0700', at14),
      buildAdt('A03', { ...inpatient, at: '0800' }),
    ],
    settings: { orderCodes },
    open: [],
    inOrder: true,
  },
  "a boarder's messages keep the ED visit open past its first day": {
    messages: ['202701090800', '202701102000'].map((buildHeader, index) =>
      buildAdt(index === 0 ? 'A04' : 'A08', { ...es, at: buildHeader, start: '202701090800' }),
    ),
    open: ['es 09 08:00'],
  },
  'a billing update weeks later does not reopen an ED visit': {
    messages: [
      buildAdt('A04', { ...es, at: '202612200800', start: '202612200800' }),
      buildAdt('A08', { start: '202612200800' }),
    ],
    open: [],
  },
  "a newborn under the mother's visit number keeps the stay when she leaves": {
    messages: [
      buildAdt('A01', inpatient),
      buildAdt('A01', { ...inpatient, ...somali, at: '0700', start: '0700', pv1: { 3: 'NICU' } }),
      buildAdt('A03', { ...inpatient, at: '0800' }),
      buildAdt('A02', { ...inpatient, ...somali, at: '0830', start: '0700', pv1: { 3: 'NURSERY' } }),
    ],
    open: ['so 11 07:00 NURSERY'],
  },
  'and an order for the mother does not follow the newborn': {
    messages: [
      buildAdt('A01', inpatient),
      buildAdt('A01', { ...inpatient, ...somali, at: '0700', start: '0700', pv1: { 3: 'NICU' } }),
      buildOrder('NW', '0710', at14),
    ],
    settings: { orderCodes },
    open: ['es 11 06:00 V1', 'es 11 14:00 V1', 'so 11 07:00 NICU'],
    inOrder: true,
  },
  'a visit that was registered to the wrong patient moves to the right one': {
    messages: [buildAdt('A01', inpatient), buildAdt('A08', { ...inpatient, ...somali, at: '0700' })],
    open: ['so 11 06:00'],
  },
  ...Object.fromEntries(
    [24, 27].map((field) => [
      `cancelling the parent in SCH-${field} cancels what was booked under it`,
      {
        messages: [
          buildSiu('S12', { ...es, at: '0600', id: 'C1', sch: { [field]: 'A1' } }),
          buildSiu('S12', { ...es, at: '0600', id: 'C2', start: '202701190900', sch: { [field]: 'A1' } }),
          buildSiu('S12', { ...somali, at: '0600', id: 'C3', sch: { [field]: 'A1' } }),
          buildMinimalSiu('S15', '0800'),
        ],
        open: ['so 12 09:00'],
      },
    ]),
  ),
  'cancelling a booking leaves those that only began with it': {
    messages: [
      buildSiu('S12', { ...es, at: '0600' }),
      buildSiu('S12', { ...es, at: '0600', id: 'C2', start: '202701190900', sch: { 27: 'A1' } }),
      buildSiu('S15', es),
    ],
    open: ['es 19 09:00'],
    warning: /booked under this one/,
  },
  "an edit that lists a group's patients drops those that it leaves out": {
    messages: [
      buildSiu('S12', { ...es, at: '0600', more: [buildPid(P2, 'som')] }),
      buildSiu('S14', { ...es, at: '0700', more: [buildPid('3003^^^NORTH^MR', 'vie')] }),
    ],
    open: ['es 12 09:00', 'vi 12 09:00'],
    warning: /leaves some out/,
  },
  'and a later one takes them back': {
    messages: [
      buildSiu('S12', { ...es, at: '0600', more: [buildPid(P2, 'som')] }),
      buildSiu('S14', { ...es, at: '0700', more: [buildPid('3003^^^NORTH^MR', 'vie')] }),
      buildSiu('S14', { ...es, at: '0800', more: [buildPid(P2, 'som')] }),
    ],
    open: ['es 12 09:00', 'so 12 09:00'],
  },
  'an order whose code is not listed is told of': {
    messages: [buildOrder('NW', '0700', at14, 'X9^Interpreter request')],
    open: [],
    warning: /orderCodes/,
  },
};
