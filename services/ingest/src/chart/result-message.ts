import type { Message, Segment } from 'node-hl7-client';
import { Hl7Syntax, type ParsedHl7 } from '#hl7';
import type { ChartReceiver } from '#reference';
import { toZonedDateTime } from '#time';
import { ChartWriteError, type ChartWriteContext } from './chart.types.js';
import { findOrderSegments, type ParsedSegment } from './order-fields.js';
import { buildResultContent, RESULT_COMPONENTS, RESULT_NAME, type CodedValue } from './result-content.js';

type Fields = Record<number, string | string[] | undefined>;

/** An inbound message, with the index of the patient's PID segment. */
export interface Hl7Source {
  parsed: ParsedHl7;
  pid: number;
}

const FILLER_NAMESPACE = 'DRAGOMAN';
const LOCAL_CODES = 'L';
/** OBR-25 and OBX-11. */
const STATUSES = { preliminary: 'PP', final: 'FF', corrected: 'CC', withdrawn: 'XW' };
const MAX_COMPONENTS = 14;
const MAX_SUBCOMPONENTS = 3;
const ERASE = '""';

/** Builds an ORU^R01. The same draft gives the same bytes, and all messages of an entry share one filler number. */
export function buildResultMessage(
  { feed, entry, draft }: ChartWriteContext,
  receiver: ChartReceiver,
  sources: { patient: Hl7Source; visit: Hl7Source | null },
): { controlId: string; bytes: Buffer } {
  const { code, codeSystem } = feed.writeBack;
  const zone = feed.settings.timeZone ?? feed.siteTimeZone;
  const formatTime = (instant: Date | null) => (instant ? formatHl7Time(instant, zone) : '');
  const content = buildResultContent(entry.outcome, draft.status);
  const { controlId } = draft;
  const [resultStatus, partStatus] = STATUSES[draft.status];
  const service = [code, RESULT_NAME, codeSystem || LOCAL_CODES];
  const sender = (sources.visit ?? sources.patient).parsed.header;

  const message = Hl7Syntax.standard.createMessage();
  const addSegment = (name: string, fields: Fields) => setFields(message.addSegment(name), '', fields);
  setFields(message, 'MSH.', {
    3: receiver.sendingApplication.split('^'),
    4: (receiver.sendingFacility || feed.siteId).split('^'),
    5: receiver.application || sender.application,
    6: receiver.facility || sender.facility,
    7: formatTime(new Date(draft.at)),
    9: receiver.version === '2.3' ? ['ORU', 'R01'] : ['ORU', 'R01', 'ORU_R01'],
    10: controlId,
    11: receiver.processingId,
    12: receiver.version,
  });
  const pid = findPatientSegment(sources.patient, 'PID');
  if (!pid?.getValues(3).some((value) => value.getText()))
    throw new ChartWriteError('refused', "The patient's last message has no record number in PID-3");
  const patient = addSegment('PID', { 1: '1' });
  copyFields(pid, patient, [3, 5, 7, 8]);
  const findEncounterSegment = (name: string) => (sources.visit ? findPatientSegment(sources.visit, name) : undefined);
  // The account belongs to the visit, and the patient's last message may be of another.
  copyFields(findEncounterSegment('PID'), patient, [18]);
  const pv1 = findEncounterSegment('PV1');
  if (pv1) copyFields(pv1, addSegment('PV1', { 1: '1' }), [2, 3, 19]);
  const localStart = formatTime(new Date(entry.outcome.dueAt)).slice(0, 'YYYYMMDDHHMM'.length);
  const order = findOrderSegments(sources.visit?.parsed.message, feed.settings, localStart);
  // OBR-3 holds 22 characters, which leaves no room for a namespace.
  const fillerNumber = entry.hasFillerNamespace ? [entry.reference, FILLER_NAMESPACE] : entry.reference;
  if (order?.placer) copyFields(order.placer, addSegment('ORC', { 1: 'RE', 3: fillerNumber }), [2]);
  const obr = addSegment('OBR', {
    1: '1',
    3: fillerNumber,
    4: order?.request ? undefined : service,
    7: formatTime(content.start),
    8: formatTime(content.end),
    22: formatTime(new Date(draft.at)),
    25: resultStatus,
  });
  copyFields(order?.placer, obr, [2]);
  copyFields(order?.request, obr, [4]);

  const codedType = receiver.version < '2.5' ? 'CE' : 'CWE';
  const toCodedElement = (value: CodedValue | null, system = LOCAL_CODES) => value && [value.code, value.text, system];
  const getComponentCode = (part: keyof typeof RESULT_COMPONENTS) => [
    RESULT_COMPONENTS[part].code,
    RESULT_COMPONENTS[part].text,
    LOCAL_CODES,
  ];
  const parts = [
    { 2: codedType, 3: service, value: toCodedElement(content.outcome) },
    { 2: codedType, 3: getComponentCode('language'), value: toCodedElement(content.language) },
    { 2: codedType, 3: getComponentCode('mode'), value: toCodedElement(content.mode) },
    { 2: 'ST', 3: getComponentCode('interpreter'), value: content.interpreter },
    { 2: 'NM', 3: getComponentCode('minutes'), 6: 'min', value: content.minutes?.toString() },
  ];
  // A receiver may keep an OBX that a correction omits, so a correction erases it explicitly.
  const sent = parts.filter(({ value }) => value || draft.replaces);
  for (const [index, { value, ...fields }] of sent.entries())
    addSegment('OBX', {
      1: String(index + 1),
      ...fields,
      5: value ?? ERASE,
      11: partStatus,
      14: formatTime(content.start),
    });

  if (/\P{ASCII}/u.test(message.toRaw())) message.set('MSH.18', 'UNICODE UTF-8');
  return { controlId, bytes: Buffer.from(`${message.toRaw()}\r`) };
}

/** Finds the `name` segment in the group of the patient's PID. */
export function findPatientSegment({ parsed, pid }: Hl7Source, name: string): ParsedSegment | undefined {
  const segments = parsed.message?.segments ?? [];
  const starts = segments.flatMap((segment, index) => (segment.name === 'PID' ? [index] : []));
  if (pid >= starts.length) return undefined;
  return segments.slice(starts[pid], starts.at(pid + 1)).find((segment) => segment.name === name);
}

function setFields<Target extends Message | Segment>(target: Target, prefix: string, fields: Fields): Target {
  for (const [field, value] of Object.entries(fields)) {
    for (const [index, text] of [value].flat().entries())
      if (text) target.set(`${prefix}${field}.${index + 1}`, Hl7Syntax.standard.escape(text));
  }
  return target;
}

/** Copies by subcomponent, since the source may use other delimiters and another character set. */
function copyFields(from: ParsedSegment | undefined, to: Segment, fields: number[]): void {
  for (const field of fields) {
    for (const [repetition, value] of from?.getValues(field).entries() ?? []) {
      for (let component = 0; component < MAX_COMPONENTS; component++) {
        for (let part = 0; part < MAX_SUBCOMPONENTS; part++) {
          const text = value.getText(component + 1, part + 1);
          if (text) to.set(field).set(repetition).set(component).set(part, Hl7Syntax.standard.escape(text));
        }
      }
    }
  }
}

/** Formats `instant` in `zone` as an HL7 DTM, such as `20270111090000-0600`. */
function formatHl7Time(instant: Date, zone: string): string {
  const zoned = toZonedDateTime(instant, zone);
  const digits = zoned.toPlainDateTime().toString({ smallestUnit: 'second' }).replace(/\D/g, '');
  return digits + zoned.offset.slice(0, 6).replace(':', '');
}
