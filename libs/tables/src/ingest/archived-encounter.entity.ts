import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { EventData } from '#events';

/** What a patient's access record states about an encounter. `end` is null unless it was reported. */
export interface EncounterSummary extends Pick<
  EventData<'request.changed'>,
  'class' | 'status' | 'language' | 'interpreter' | 'start' | 'end' | 'location'
> {
  /** True if a unit or coordinator entered it. */
  isManual: boolean;
}

/** The remainder of a published encounter after `DRAGOMAN_RETAIN_IDENTITY_DAYS`. Its id is that of its request. */
@Entity('ingest_archived_encounter')
export class ArchivedEncounterRow {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') siteId!: string;
  /** One of the patient's keys, which follows later merges and splits, or else the patient's id. */
  @Column('uuid', { nullable: true }) patientKey!: string | null;
  @Column('uuid', { nullable: true }) parentId!: string | null;
  @Column('date') activeOn!: string;
  @Column('jsonb') summary!: EncounterSummary;
}
