import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { feedSettingsSchema, toInspectEntry } from '#clinical';
import { buildAcknowledgements } from '../acknowledgement-builder.js';

import { buildAdt, buildMerge, buildMessage, buildSegment, buildSiu } from '../testing/sample-messages.js';
import { readHl7 } from './message.reader.js';

const readMessage = (text, settings = {}, receivedAt?) =>
  readHl7(
    Buffer.from(text),
    { settings: feedSettingsSchema.parse(settings), siteTimeZone: 'America/Chicago' },
    receivedAt,
  );
const inspectMessage = (text, settings = {}) => toInspectEntry(readMessage(text, settings).update);
const containsWarning = (pattern) => expect.arrayContaining([expect.stringMatching(pattern)]);

const casesDir = join(import.meta.dirname, '../../../../test/fixtures/feed-cases');
const cases = Object.entries(JSON.parse(readFileSync(join(casesDir, 'expected.json'), 'utf8')).cases).filter(([name]) =>
  name.endsWith('.hl7'),
);

test.each(cases)('%s is read as expected', (name, expected) => {
  expect([inspectMessage(readFileSync(join(casesDir, name)))]).toMatchObject(expected);
});

describe('times', () => {
  test.each([
    ['202701120900+0215', '2027-01-12T06:45:00Z'],
    ['20270112090000637', '2027-01-12T15:00:00.637Z'],
    ['20270112090000.5-0500', '2027-01-12T14:00:00.500Z'],
    ['2027011209', '2027-01-12T15:00:00Z'],
    ['202701122400', '2027-01-13T06:00:00Z'],
    ['2027-01-12T09:00:00-06:00', '2027-01-12T15:00:00Z'],
  ])('%s is %s', (start, expected) =>
    expect(inspectMessage(buildSiu('S12', { start }))).toMatchObject({ start: expected, warnings: [] }),
  );

  test.each([
    ['20270112', null, /date with no time/],
    ['202702300900', null, /not a valid time/],
    ['202701122560', null, /not a valid time/],
    ['202703140230', '2027-03-14T08:30:00Z', /skip/],
    ['202711070130', '2027-11-07T06:30:00Z', /repeat/],
  ])('%s is doubtful', (start, expected, warning) => {
    expect(inspectMessage(buildSiu('S12', { start }))).toMatchObject({
      start: expected,
      warnings: containsWarning(warning),
    });
  });

  test('a live message in the second of two repeated hours is ordered after the first', () => {
    const { update } = readMessage(buildAdt('A04', { at: '202711070110' }), {}, Date.parse('2027-11-07T07:10:05Z'));
    expect(update.stamp).toBe(Date.parse('2027-11-07T07:10:00Z'));
  });

  test("an offset in MSH-7 beats the site's zone, but not the feed's own", () => {
    const booking = buildSiu('S12', { at: '202701110830-0500' });
    expect(inspectMessage(booking)).toMatchObject({
      start: '2027-01-12T14:00:00Z',
      warnings: containsWarning(/offset/),
    });
    expect(inspectMessage(booking, { timeZone: 'America/Denver' }).start).toBe('2027-01-12T16:00:00Z');
  });
});

describe('lengths', () => {
  test.each([
    [{ 9: '1.5', 10: 'h' }, 90],
    [{ 9: '45^M', 10: '' }, 45],
    [{ 9: '2700', 10: '' }, 45],
    [{ 9: '', 11: '^^M20^202701120900' }, 20],
    [{ 9: '', 11: '^^2 hours^202701120900' }, 120],
    [{ 11: '^^^202701120900^202801120915' }, 30],
    [{ 9: '-5' }, null],
    [{ 10: 'furlongs' }, null],
  ])('SCH %j gives %s minutes', (sch, minutes) =>
    expect(inspectMessage(buildSiu('S12', { sch })).minutes).toBe(minutes),
  );

  test('a bare 30 is too short for seconds', () => {
    expect(inspectMessage(buildSiu('S12', { sch: { 10: '' } }))).toMatchObject({
      minutes: 30,
      warnings: containsWarning(/no unit/),
    });
  });

  test("the feed's default fills in a missing one", () => {
    expect(inspectMessage(buildSiu('S12', { sch: { 9: '' } }), { defaultMinutes: 25 }).minutes).toBe(25);
  });
});

describe('settings', () => {
  test('the flag can live in a Z segment, with local answers', () => {
    const settings = { interpreterFlag: { fields: ['zpd-2.2'], yes: ['SI'] } };
    const inspectWithFlag = (value) =>
      inspectMessage(buildAdt('A04', { language: 'eng', more: [`ZPD|1|x^${value}`] }), settings);
    expect(inspectWithFlag('si')).toMatchObject({
      interpreter: 'needed',
      warnings: containsWarning(/given as English/),
    });
    expect(inspectWithFlag('?')).toMatchObject({
      interpreter: 'not-needed',
      warnings: containsWarning(/neither yes nor no/),
    });
  });

  test('a stated flag beats PV1-15, which beats the language', () => {
    const deaf = { language: 'eng', pv1: { 15: 'A6' } };
    expect(inspectMessage(buildAdt('A04', deaf)).interpreter).toBe('needed');
    expect(inspectMessage(buildAdt('A04', { ...deaf, more: ['OBX|1|CWE|54588-9||LA32-8'] })).interpreter).toBe(
      'not-needed',
    );
    expect(inspectMessage(buildAdt('A04', { language: 'eng', pv1: { 15: 'A5~B6' } })).interpreter).toBe('not-needed');
  });

  test('local language and class codes come first', () => {
    const settings = { languageCodes: { 151: 'Somali' }, classCodes: { I: 'emergency', LAB: 'ignore' } };
    expect(inspectMessage(buildAdt('A04', { language: '151', class: 'i' }), settings)).toMatchObject({
      language: 'so',
      class: 'emergency',
    });
    expect(inspectMessage(buildAdt('A04', { class: 'LAB' }), settings).kind).toBe('patient');
    expect(
      inspectMessage(buildAdt('A04', { class: 'constructor', language: '__proto__' }), settings).language,
    ).toBeNull();
  });

  test("a child needs the guardian's language and an adult does not", () => {
    const kin = [buildSegment('NK1', { 3: 'EMC', 20: 'rus' }), buildSegment('NK1', { 3: 'MTH', 20: 'som' })];
    const inspectWithBirthDate = (date, settings) =>
      inspectMessage(buildAdt('A04', { language: 'eng', pid: { 7: date }, more: kin }), settings).language;
    expect(inspectWithBirthDate('20200101', { guardianLanguageUnderAge: 18 })).toBe('so');
    expect(inspectWithBirthDate('20090101', { guardianLanguageUnderAge: 18 })).toBe('en');
    expect(inspectWithBirthDate('20200101', {})).toBe('en');
  });
});

describe('characters', () => {
  const readLocation = (bytes, settings = {}) => readMessage(bytes, settings).update.encounter.location;
  const buildAdtAtLocation = (locationText, declared = '') =>
    buildAdt('A04', { pv1: { 3: locationText }, header: { 18: declared } });

  test.each([
    ['utf8', 'UNICODE UTF-8', 'Niño', {}],
    ['utf8', '8859/1', 'Niño', {}],
    ['win1252', '', 'Niño – 1', {}],
    ['win1252', 'UNICODE UTF-8', 'Niño', {}],
    ['iso-8859-5', '8859/5', 'Палата', {}],
    ['win1251', '', 'Палата', { characterSet: 'Windows-1251' }],
    // The second byte of this character is the field separator.
    ['big5', 'BIG-5', '四樓', {}],
  ])('%s declared as "%s"', (encoding, declared, locationText, settings) => {
    expect(readLocation(iconv.encode(buildAdtAtLocation(locationText, declared), encoding), settings)).toBe(
      locationText,
    );
  });

  test.each([
    ['Ni\\XC3B1\\o', 'Niño'],
    ['Ni\\XC3\\\\XB1\\o', 'Niño'],
    ['Ni\\XF1\\o', 'Niño'],
    ['A\\T\\E\\F\\\\E\\1', 'A&E|\\1'],
    ['\\H\\A\\N\\\\.br\\B', 'A\nB'],
    ['C:\\ward', 'C:\\ward'],
    ['MSH', 'MSH'],
  ])('%s is %j', (raw, text) => expect(readLocation(buildAdtAtLocation(raw))).toBe(text));

  test('line endings may be mixed, and a segment quoted in a note stays text', () => {
    const [header, ...rest] = buildSiu('S12', { language: 'spa' }).split('\r');
    expect(inspectMessage(`${header}\r\n${rest.join('\n')}`)).toMatchObject({
      language: 'es',
      minutes: 30,
      warnings: [],
    });
    const quoting = [header, `NTE|1||was:\n${buildSegment('PID', { 3: '9', 15: 'eng' })}`, ...rest];
    expect(inspectMessage(quoting.join('\r'))).toMatchObject({ language: 'es', warnings: [] });
  });

  test('other delimiters, with a fifth encoding character', () => {
    const customDelimiterMessage = buildAdt('A04', { language: 'x^Hmong' })
      .replace('^~\\&', '^~\\&#')
      .replaceAll('|', '!')
      .replaceAll('^', '$');
    expect(inspectMessage(customDelimiterMessage)).toMatchObject({
      kind: 'visit',
      language: 'hmn',
      start: '2027-01-11T14:00:00Z',
    });
  });
});

test('a merge pairs each MRG with the PID before it, and never matches on a shared number', () => {
  const pairs = ['PID|||1^^^H^MR~999^^^SSA^SS', 'MRG|2^^^H^MR', 'PID|||3^^^H^MR', 'MRG|4^^^H^MR'];
  const { merges } = readMessage(buildMessage('ADT^A40', pairs)).update;
  expect(merges.map(({ survivor, retired }) => [survivor.identifiers, retired.looseIds])).toEqual([
    [[{ system: 'h', value: '1' }], ['2']],
    [[{ system: 'h', value: '3' }], ['4']],
  ]);
});

test.each([
  ['PID|1||1001', /MSH segment/],
  ['MSH|', /delimiters/],
  [buildMessage('', []), /no message type/],
  [buildMessage('ADT^A04', ['PV1|1|E']), /no PID/],
  [buildAdt('A04', { patient: '' }), /PID-3/],
  [buildMessage('ADT^A40', ['PID|||1']), /no MRG/],
  [buildMessage('SIU^S15', ['SCH|']), /appointment id/],
])('%j is rejected with its reason', (text, reason) => {
  expect(inspectMessage(text)).toMatchObject({ kind: 'rejected', warnings: containsWarning(reason) });
});

test('mutated messages never crash the reader, and what it reports holds no name or record number', () => {
  const originals = [
    buildAdt('A04', { language: 'spa^Spanish' }),
    buildSiu('S12', { language: 'som' }),
    buildMerge('A40', '7^^^NORTH'),
  ];
  const edit = fc.record({
    at: fc.nat(),
    cut: fc.nat(6),
    put: fc.oneof(
      fc.constantFrom(...'|^~\\&\r\n"\0', '""', '\\X', 'MSH|', '\xff\xfe'),
      fc.string({ unit: 'binary', maxLength: 3 }),
    ),
  });
  const mutate = (text, { at, cut, put }) =>
    text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut);
  fc.assert(
    fc.property(fc.constantFrom(...originals), fc.array(edit, { minLength: 1, maxLength: 5 }), (original, edits) => {
      const result = readMessage(edits.reduce(mutate, original));
      const { warnings } = toInspectEntry(result.update);
      // A shifted field can put anything in the place of the language, which is quoted so that it can be mapped.
      expect(warnings.filter((warning) => !warning.startsWith('Language')).join()).not.toMatch(/PLANTED|1001/);
      const [reply] = buildAcknowledgements(result, { style: 'original', controlId: '1', now: new Date(0) });
      expect(reply.includes('MSA')).toBe(true);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test('megabytes of delimiters are read in bounded work', () => {
  const repeatToSize = (unit) => unit.repeat(2_000_000 / unit.length);
  for (const text of [
    buildAdt('A04', { pid: { 20: repeatToSize('|') } }),
    buildAdt('A04', { patient: `1${repeatToSize('^~&')}` }),
    buildAdt('A04', { more: [repeatToSize('OBX|54588-9\r')] }),
  ]) {
    expect(inspectMessage(text).kind).toBe('visit');
  }
});
