import { buildAcknowledgements } from './acknowledgement-builder.js';
import { parseHl7 } from './reading/message.reader.js';
import { hasPythonHl7, parseWithPythonHl7 } from './testing/python-hl7.js';
import { buildAdt } from './testing/sample-messages.js';

const now = new Date('2027-01-11T15:00:00Z');
const buildReplies = (text, options = {}) =>
  buildAcknowledgements(parseHl7(Buffer.from(text)), { style: 'as-requested', controlId: 'R1', now, ...options }).map(
    String,
  );
const FAULTS = {
  none: undefined,
  content: { reason: 'PID-3 is empty', code: 101 },
  type: { reason: 'no type', code: 200 },
  outage: { reason: 'later', code: 207, isTransient: true },
};

test('the reply turns the addresses round and echoes the control id', () => {
  const header = { 3: 'EHR^1.2^ISO', 5: 'LANG', 6: 'HUB', 10: 'a\\F\\b', 11: 'T' };
  expect(buildReplies(buildAdt('A04', { header }))).toEqual([
    'MSH|^~\\&|LANG|HUB|EHR^1.2^ISO|NORTH|20270111150000+0000||ACK^A04^ACK|R1|T|2.5.1\rMSA|AA|a\\F\\b\r',
  ]);
});

test.each([
  ['', '', 'none', 'as-requested', 'AA'],
  ['', '', 'content', 'as-requested', 'AE'],
  ['', '', 'type', 'as-requested', 'AR'],
  ['', '', 'outage', 'as-requested', 'AR'],
  ['AL', 'NE', 'none', 'as-requested', 'CA'],
  ['AL', 'AL', 'none', 'as-requested', 'CA'],
  ['AL', 'NE', 'type', 'as-requested', 'CR'],
  ['AL', 'NE', 'outage', 'as-requested', 'CE'],
  ['ER', 'NE', 'none', 'as-requested', ''],
  ['ER', 'NE', 'content', 'as-requested', 'CE'],
  ['SU', 'NE', 'content', 'as-requested', ''],
  ['NE', 'AL', 'none', 'as-requested', 'AA'],
  ['NE', 'NE', 'none', 'as-requested', ''],
  ['NE', 'NE', 'none', 'original', 'AA'],
  ['AL', 'AL', 'none', 'commit-and-application', 'CA AA'],
  ['AL', 'ER', 'none', 'commit-and-application', 'CA'],
])('MSH-15 "%s", MSH-16 "%s", fault %s, style %s: "%s"', (accept, application, fault, style, codes) => {
  const sent = buildReplies(buildAdt('A04', { header: { 15: accept, 16: application } }), {
    style,
    fault: FAULTS[fault],
  });
  expect(sent.map((reply) => /MSA\|(\w+)/.exec(reply)[1]).join(' ')).toBe(codes);
});

test("the error is where the sender's version expects it", () => {
  const buildErrSegment = (version) =>
    buildReplies(buildAdt('A04', { header: { 12: version } }), { fault: FAULTS.content })[0].split('\r')[2];
  expect(buildErrSegment('2.3')).toBe('ERR|^^^101&Required field missing&HL70357');
  expect(buildErrSegment('2.5.1')).toBe('ERR|||101^Required field missing^HL70357|E||||PID-3 is empty');
});

test('bytes with no header still get a well-formed refusal', () => {
  expect(buildReplies('hello', { fault: { reason: 'no MSH', code: 100 } })[0]).toMatch(
    /^MSH\|\^~\\&\|DRAGOMAN\|.*\rMSA\|AR\|\|no MSH\r/,
  );
});

(hasPythonHl7 ? test : test.skip).each(['|^~\\&', '#$*!@'])(
  'python-hl7 reads back values that hold line breaks and each of %s (needs python3-hl7)',
  (delimiters) => {
    const translate = (text: string) =>
      text.replace(/[|^~\\&]/g, (delimiter) => delimiters['|^~\\&'.indexOf(delimiter)]);
    const escaped = 'a\\F\\b\\S\\c\\R\\d\\E\\F\\E\\e\\T\\ñ\\X0D0A\\g';
    const value = translate('a|b^c~d\\F\\e&ñ  g');
    const message = translate(buildAdt('A04', { header: { 3: `${escaped}^1.2`, 6: escaped, 10: escaped } }));
    const fault = { reason: translate('a|b^c~d\\F\\e&ñ\r\ng\x1c\vh'), code: 101 };
    const [reply] = buildReplies(message, { fault });
    const values = {
      'MSH.F4': value,
      'MSH.F5.R1.C1': value,
      'MSH.F5.R1.C2': '1.2',
      'MSH.F10': 'R1',
      'MSA.F1': 'AE',
      'MSA.F2': value,
      'MSA.F3': `${value}  h`,
      'ERR.F3.R1.C1': '101',
      'ERR.F8': `${value}  h`,
    };
    expect(parseWithPythonHl7(Buffer.from(reply), Object.keys(values))).toEqual({
      segments: ['MSH', 'MSA', 'ERR'],
      values,
    });
  },
);
