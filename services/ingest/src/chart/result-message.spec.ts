import { parseHl7 } from '#hl7';
import { hasPythonHl7, parseWithPythonHl7 } from '../../../../libs/hl7/src/testing/python-hl7.js';
import { buildAdt } from '../../../../libs/hl7/src/testing/sample-messages.js';
import { buildResultMessage } from './result-message.js';

const RAW_TEXT = 'a|b^c~d\\F\\e&ñ\r\ng';
const EXPECTED_TEXT = 'a|b^c~d\\F\\e&ñ  g';
const ESCAPED_TEXT = 'a\\F\\b\\S\\c\\R\\d\\E\\F\\E\\e\\T\\ñ\\X0D0A\\g';

function buildOru(sourceMessage: string, siteTimeZone = 'America/Chicago', receiverChanges = {}): Buffer {
  const source = { parsed: parseHl7(Buffer.from(sourceMessage)), pid: 0 };
  const outcome = { outcome: 'interpreted', language: 'es', mode: 'phone', minutes: 25, dueAt: '2027-01-11T15:00:00Z' };
  const sending = {
    feed: { siteId: 'north', siteTimeZone, settings: { orderCodes: ['INT1'] }, writeBack: { code: RAW_TEXT } },
    entry: { reference: 'R1', outcome: { ...outcome, interpreterName: RAW_TEXT, start: '2027-01-11T15:00:00.250Z' } },
    draft: { status: 'final', controlId: 'C1', at: '2027-01-11T16:00:00Z' },
  };
  const receiver = {
    application: RAW_TEXT,
    processingId: 'P',
    sendingApplication: 'DRAGOMAN',
    version: '2.5.1',
    ...receiverChanges,
  };
  return buildResultMessage(sending as never, receiver as never, { patient: source, visit: source }).bytes;
}

(hasPythonHl7 ? describe : describe.skip)('an ORU parsed by python-hl7 (needs python3-hl7)', () => {
  it('keeps configured and copied values that hold every delimiter and line breaks', () => {
    const pid = { 3: `1001^^^NORTH^MR~${ESCAPED_TEXT}^^^WEST&${ESCAPED_TEXT}^MR`, 5: `${ESCAPED_TEXT}^ANA` };
    const values = {
      'MSH.F5': EXPECTED_TEXT,
      'MSH.F10': 'C1',
      'MSH.F18': 'UNICODE UTF-8',
      'PID.F3.R1.C1': '1001',
      'PID.F3.R2.C1': EXPECTED_TEXT,
      'PID.F3.R2.C4.S2': EXPECTED_TEXT,
      'PID.F3.R2.C5': 'MR',
      'PID.F5.R1.C1': EXPECTED_TEXT,
      'PID.F5.R1.C2': 'ANA',
      'PV1.F19': EXPECTED_TEXT,
      'OBR.F4.R1.C1': EXPECTED_TEXT,
      'OBR.F25': 'F',
      'OBX4.F5': EXPECTED_TEXT,
      'OBX4.F11': 'F',
    };
    expect(parseWithPythonHl7(buildOru(buildAdt('A04', { pid, id: ESCAPED_TEXT })), Object.keys(values))).toEqual({
      segments: ['MSH', 'PID', 'PV1', 'OBR', ...Array(5).fill('OBX')],
      values,
    });
  });

  it('escapes copied text that was literal under the delimiters of the source message', () => {
    const values = { 'PID.F3.R1.C1': '1001', 'PID.F5.R1.C1': 'a|b^c~d\\e&f', 'PID.F5.R1.C2': 'ANA' };
    const oru = buildOru('MSH#$*!@#EHR#NORTH\rPID###1001##a|b^c~d\\e&f$ANA\r');
    expect(parseWithPythonHl7(oru, Object.keys(values)).values).toEqual(values);
  });
});

it.each([
  ['America/Chicago', '20270111090000-0600'],
  ['Asia/Kolkata', '20270111203000+0530'],
  ['UTC', '20270111150000+0000'],
])('writes times in %s as %s', (zone, expected) => {
  expect(String(buildOru(buildAdt('A04'), zone))).toContain(`|${expected}|`);
});

const parseOru = (...parameters: Parameters<typeof buildOru>) => parseHl7(buildOru(...parameters)).message;
const ORDER = 'OBR|1|||INT1^Interpreter^EAP';

it.each([
  ['in ORC-2', ['ORC|NW|P1^EHR', ORDER], 'P1^EHR'],
  ['in OBR-2 only', ['ORC|NW', 'OBR|1|P1^EHR||INT1^Interpreter^EAP'], 'P1^EHR'],
  ['after another order', ['ORC|NW|LAB7', 'OBR|1|||CBC^Blood count', 'ORC|NW|P1^EHR', ORDER], 'P1^EHR'],
  [
    'beside an interpreter order for another time',
    ['ORC|NW|P0|||||^^^202701110800', ORDER, 'ORC|NW|P1^EHR|||||^^^202701110900', ORDER],
    'P1^EHR',
  ],
])('repeats the code and the number of an order %s', (_name, segments, expected) => {
  const header = ['MSH|^~\\&|EHR|NORTH|||202701110700||ORM^O01|1|P|2.5', 'PID|||1001'];
  const oru = parseOru([...header, ...segments].join('\r'));
  const [orc, obr] = [oru.findSegment('ORC'), oru.findSegment('OBR')];
  expect([orc.getRaw(2), obr.getRaw(2), obr.getRaw(3), obr.getRaw(4)]).toEqual([
    expected,
    expected,
    'R1',
    'INT1^Interpreter^EAP',
  ]);
});

it('writes the configured sender and version', () => {
  const receiver = { sendingApplication: 'LANG^1.2.3^ISO', sendingFacility: 'MAIN', version: '2.3' };
  const oru = parseOru(buildAdt('A04'), 'UTC', receiver);
  expect([3, 4, 9, 12].map((field) => oru.header.getRaw(field))).toEqual(['LANG^1.2.3^ISO', 'MAIN', 'ORU^R01', '2.3']);
  expect(oru.findSegment('OBX').getText(2)).toBe('CE');
});
