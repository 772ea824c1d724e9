import type { Identity, PatientFacts, PatientMerge, ClinicalChange } from '#clinical';
import { Hl7Error } from '../syntax/hl7-message.js';
import type { Hl7Segment } from '../syntax/hl7-segment.js';
import { readPatientIdentity } from './identity.reader.js';
import type { MessageContext } from './message-context.js';
import { buildAccountIdentity, readAccounts, readEncounter } from './encounter.reader.js';

export const MERGE_EVENTS = ['A18', 'A30', 'A34', 'A36', 'A39', 'A40', 'A46', 'A47'];
/** These give an account another number or another patient, and merge no patients. */
export const ACCOUNT_EVENTS = ['A35', 'A41', 'A44', 'A49'];
/** These do the same for a visit. */
export const RENUMBERING_EVENTS = ['A42', 'A45', 'A50'];

/** Each MRG retires its identifiers in favour of the PID before it. One that names only an account merges nobody. */
export function readMerges(reading: MessageContext, survivor: PatientFacts): PatientMerge[] {
  return requireMrgSegments(reading).flatMap((mrg) => {
    const retired = readPriorPatient(reading, mrg);
    if (!retired) reading.message.warn('MRG-1 holds no patient identifier, so nothing was merged');
    return retired ? [{ survivor, retired }] : [];
  });
}

/** Reads changes to the accounts in MRG-3: PID-18 is the new number, and in an A44 the PID is the new patient. */
export function readAccountChanges(reading: MessageContext, patient: PatientFacts): ClinicalChange[] {
  const { message, event } = reading;
  const [account] = readAccounts(reading, message.findSegment('PID'), 18);
  return requireMrgSegments(reading).flatMap((mrg) => {
    const [prior = account] = readAccounts(reading, mrg, 3);
    const from = event === 'A44' ? readPriorPatient(reading, mrg) : null;
    const changes: ClinicalChange[] = from && prior ? [{ kind: 'move', patient, from, account: prior.value }] : [];
    if (account && prior.value !== account.value) {
      changes.push({ kind: 'visit', patient, encounter: buildAccountIdentity([account, prior]) });
    }
    if (changes.length === 0 && ACCOUNT_EVENTS.includes(event)) {
      message.warn('MRG names no earlier account or patient, so nothing was moved');
    }
    return changes;
  });
}

/** The visit in each MRG-5 is the one in the PV1 after it, and belongs to this patient. */
export function readRenumberings(reading: MessageContext, patient: PatientFacts): ClinicalChange[] {
  requireMrgSegments(reading);
  return reading.message.splitAt('MRG').flatMap((message) => readEncounter({ ...reading, message }, patient));
}

function requireMrgSegments({ message }: MessageContext): Hl7Segment[] {
  const mrgSegments = message.findSegments('MRG');
  if (mrgSegments.length === 0) throw new Hl7Error('There is no MRG segment', 100);
  return mrgSegments;
}

function readPriorPatient(reading: MessageContext, mrg: Hl7Segment): Identity | null {
  return (
    readPatientIdentity(mrg.getValues(1), reading) ?? readPatientIdentity([mrg.getValue(4), mrg.getValue(2)], reading)
  );
}
