const OUTCOME_LABELS = {
  served: 'Interpreted',
  'patient-declined': 'Waiver: the patient declined an interpreter',
  'bilingual-clinician': 'Waiver: the clinician spoke the language',
  unconfirmed: 'Gap: no evidence that a session took place',
  unserved: 'Gap: the patient had no interpreter',
  'no-show': 'The patient did not come',
};

interface RecordedSession {
  outcome: keyof typeof OUTCOME_LABELS;
  mode: 'in-person' | 'phone' | 'video' | null;
  interpreterId: string | null;
  interpreterName: string | null;
  credentials: string[] | null;
  vendorName: string | null;
  vendorInterpreterId: string | null;
}

/** Words one session of a patient's access record. A fact that is missing is stated as missing. */
export function describeRecordedSession(session: RecordedSession) {
  const { outcome, mode, interpreterId, interpreterName, credentials, vendorName, vendorInterpreterId } = session;
  const text = { outcome: OUTCOME_LABELS[outcome], interpreter: null, credentials: null };
  if (mode === null) return { ...text, interpreter: outcome === 'served' ? 'Interpreter not recorded' : null };
  if (mode !== 'in-person') {
    const id = vendorInterpreterId ? `interpreter ID ${vendorInterpreterId}` : 'interpreter ID not recorded';
    return { ...text, interpreter: `${vendorName ?? 'Vendor not recorded'}, ${id}`, credentials: 'Ask the vendor' };
  }
  return {
    ...text,
    interpreter: interpreterName ?? interpreterId,
    credentials: credentials ? credentials.join(', ') || 'None on record' : 'Not recorded',
  };
}
