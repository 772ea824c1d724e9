import { MllpListener } from '#services/ingest';
import { RetryingMllpSender } from '#synthetic';
import { type Department, ZONE } from '#test/department';
import { toZonedDateTime } from '#time';
import { buildSegment } from '../../libs/hl7/src/testing/sample-messages.js';

/** The model's ground truth for one patient. */
export interface ModelPatient {
  number: number;
  kind: 'booking' | 'emergency' | 'stay';
  /** Null until someone has asked the patient. */
  language: string | null;
  start: Date;
  facility: string;
  /** Unique per patient, to identify their visits, alerts and messages. */
  unit: string;
  isActive: boolean;
  /** When the feed last changed it. */
  changedAt: Date;
}

function formatHl7Timestamp(instant: Date): string {
  const time = toZonedDateTime(instant, ZONE);
  return time.toPlainDateTime().toString({ smallestUnit: 'second' }).replace(/\D/g, '') + time.offset.replace(':', '');
}

/** Simulates patients and sends their HL7 messages over MLLP. */
export class PatientSimulator {
  readonly all: ModelPatient[] = [];
  private sentCount = 0;

  constructor(private readonly department: Department) {}

  async add(type: string, facts: Pick<ModelPatient, 'kind' | 'language' | 'start' | 'facility'>) {
    const number = this.all.length + 1;
    const modelPatient = { ...facts, number, unit: `U${number}X`, isActive: true } as ModelPatient;
    this.all.push(modelPatient);
    return this.change(modelPatient, type, {});
  }

  async change(modelPatient: ModelPatient, type: string, changes: Partial<ModelPatient>) {
    const { host, clock } = this.department.installation;
    Object.assign(modelPatient, changes, { changedAt: clock.now() });
    const controlId = `M${++this.sentCount}`;
    const header = `MSH|^~\\&|EHR|TEST|DRAGOMAN||${formatHl7Timestamp(clock.now())}||${type}|${controlId}|P|2.5.1`;
    const sender = new RetryingMllpSender(host.get('ingest', MllpListener).port);
    await sender.send([{ controlId, text: [header, ...buildSegments(modelPatient)].join('\r') }]);
    sender.close();
    return `${type} ${modelPatient.unit} ${modelPatient.kind} ${modelPatient.language} ${formatHl7Timestamp(modelPatient.start)}`;
  }
}

function buildSegments({ number, kind, language, start, unit, facility }: ModelPatient): string[] {
  const patient = buildSegment('PID', { 3: `P${number}^^^TEST^MR`, 5: 'SYNTHETIC^PATIENT', 15: language ?? '' });
  const location = `${unit}^^^${facility}`;
  if (kind !== 'booking') {
    const patientClass = kind === 'stay' ? 'I' : 'E';
    return [
      patient,
      buildSegment('PV1', { 2: patientClass, 3: location, 19: `V${number}`, 44: formatHl7Timestamp(start) }),
    ];
  }
  return [
    buildSegment('SCH', { 2: `B${number}` }),
    buildSegment('TQ1', { 6: '40^min', 7: formatHl7Timestamp(start) }),
    patient,
    buildSegment('PV1', { 2: 'O', 3: location }),
  ];
}
