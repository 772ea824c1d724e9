import { ArchivedEncounterRow } from './archived-encounter.entity.js';
import { BacklogRow } from './backlog.entity.js';
import { ChartEntryRow } from './chart-entry.entity.js';
import { FeedListenerRow, FeedMinuteRow, FeedStatusRow, SenderRow } from './feed-status.entity.js';
import { FhirCursorRow, FhirWatchRow } from './fhir-cursor.entity.js';
import { JournalRow } from './journal.entity.js';
import { LanguageReviewRow } from './language-review.entity.js';
import { EncounterRow, IdentifierRow, MergeRow, PatientRow, RepairRow } from './patient.entity.js';

export * from './archived-encounter.entity.js';
export * from './backlog.entity.js';
export * from './chart-entry.entity.js';
export * from './feed-status.entity.js';
export * from './fhir-cursor.entity.js';
export * from './identifier-keys.js';
export * from './journal.entity.js';
export * from './language-review.entity.js';
export * from './patient.entity.js';
export * from './queries/index.js';

export const ingestEntities = [
  BacklogRow,
  JournalRow,
  PatientRow,
  EncounterRow,
  ArchivedEncounterRow,
  IdentifierRow,
  MergeRow,
  RepairRow,
  SenderRow,
  LanguageReviewRow,
  FeedStatusRow,
  FeedListenerRow,
  FeedMinuteRow,
  FhirCursorRow,
  FhirWatchRow,
  ChartEntryRow,
];
