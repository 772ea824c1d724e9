import { type ClinicalUpdate, type FeedSettings, listClinicalChanges } from '#clinical';

/** Returns `update`, or an `ignored` update with the reason if it is test data that must not be applied. */
export function filterTestMessage(
  update: ClinicalUpdate,
  { testMessages }: Pick<FeedSettings, 'testMessages'>,
): ClinicalUpdate {
  const { processing, stamp } = update;
  if (!processing || processing === 'production' || listClinicalChanges(update).length === 0) return update;
  if (processing === 'synthetic') {
    const warnings = ['Test data was not applied'];
    return { kind: 'ignored', reason: 'It is labelled as test data (HTEST)', stamp, warnings };
  }
  if (testMessages === 'apply') return update;
  const warnings = ['A test message was not applied; the setting testMessages decides this'];
  return { kind: 'ignored', reason: 'MSH-11 marks it as a training or debugging message', stamp, warnings };
}
