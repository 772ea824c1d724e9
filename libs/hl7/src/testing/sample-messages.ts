type Fields = Record<number, string | undefined>;

let controlIdCount = 0;

export function buildSegment(name: string, fields: Fields): string {
  const last = Math.max(0, ...Object.keys(fields).map(Number));
  return [name, ...Array.from({ length: last }, (_, index) => fields[index + 1] ?? '')].join('|');
}

/** `header` is numbered as in the standard. */
export function buildMessage(type: string, segments: string[], header: Fields = {}): string {
  const fields = {
    3: 'EHR',
    4: 'NORTH',
    7: '20270111083000',
    9: type,
    10: `C${++controlIdCount}`,
    11: 'P',
    12: '2.5.1',
    ...header,
  };
  const msh = buildSegment('MSH', fields).replace('MSH|||', 'MSH|^~\\&|');
  return `${[msh, ...segments].join('\r')}\r`;
}

export interface SampleOptions {
  /** MSH-7, as a time on 11 January 2027 or in full. */
  at?: string;
  patient?: string;
  language?: string;
  /** The visit number or the filler's id. It is also the location, by which tests tell requests apart. */
  id?: string;
  class?: string;
  start?: string;
  header?: Fields;
  pid?: Fields;
  pv1?: Fields;
  sch?: Fields;
  more?: string[];
}

const expandTime = (time?: string) => (time?.length === 4 ? `20270111${time}` : time);
const buildPid = ({ patient = '1001^^^NORTH^MR', language, pid }: SampleOptions) =>
  buildSegment('PID', { 3: patient, 5: 'SYNTHETIC^PLANTED', 7: '19800101', 15: language, ...pid });
const buildHeaderFields = ({ at = '0830', header }: SampleOptions) => ({ 7: expandTime(at), ...header });

export function buildAdt(event: string, sample: SampleOptions = {}): string {
  const { id = 'V1', class: visitClass = 'E', start = '0800', pv1, more = [] } = sample;
  const visit = buildSegment('PV1', { 2: visitClass, 3: id, 19: id, 44: expandTime(start), ...pv1 });
  return buildMessage(`ADT^${event}`, [buildPid(sample), visit, ...more], buildHeaderFields(sample));
}

export function buildSiu(event: string, sample: SampleOptions = {}): string {
  const { id = 'A1', start = '202701120900', sch, more = [] } = sample;
  const booking = buildSegment('SCH', { 2: id, 9: '30', 10: 'min', 11: `^^^${expandTime(start)}`, ...sch });
  return buildMessage(`SIU^${event}`, [booking, buildPid(sample), `AIL|1||${id}`, ...more], buildHeaderFields(sample));
}

export function buildMerge(event: string, retired: string, sample: SampleOptions = {}): string {
  return buildMessage(`ADT^${event}`, [buildPid(sample), `MRG|${retired}`], buildHeaderFields(sample));
}
