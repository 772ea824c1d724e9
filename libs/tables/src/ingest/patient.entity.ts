import { Column, Entity, PrimaryColumn } from 'typeorm';

/** What is known of a patient's need for an interpreter. No name, number or birth date is kept. */
@Entity('ingest_patient')
export class PatientRow {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') siteId!: string;
  /** The value in the language review queue that this patient's language depends on. */
  @Column('text', { nullable: true }) reviewValue!: string | null;
  /** Retention counts from this day. */
  @Column('date') activeOn!: string;
  /** True if it has archived encounters, so it is kept for `DRAGOMAN_RETAIN_ACCESS_RECORD_DAYS`. */
  @Column('boolean', { default: false }) archived!: boolean;
  @Column('json') state!: object;
}

/** A visit or appointment. Its id is that of its request. */
@Entity('ingest_encounter')
export class EncounterRow {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') siteId!: string;
  @Column('uuid', { nullable: true }) patientId!: string | null;
  @Column('uuid', { nullable: true }) seriesKey!: string | null;
  /** The inpatient or ED encounter of a child request. */
  @Column('uuid', { nullable: true }) parentId!: string | null;
  /** Set while it is open and a coordinator is asked about its patient's need. */
  @Column('text', { nullable: true }) question!:
    'note' | 'merge' | 'language' | 'proposal' | 'as-needed' | 'no-time' | null;
  @Column('timestamptz', { nullable: true }) startsAt!: Date | null;
  /** Set while it is active: when it ends if no discharge comes. */
  @Column('timestamptz', { nullable: true }) expiresAt!: Date | null;
  @Column('date') activeOn!: string;
  @Column('json') state!: object;
}

/** The keyed hash of an identifier, and the patient or encounter that it names. */
@Entity('ingest_identifier')
export class IdentifierRow {
  @PrimaryColumn('uuid') key!: string;
  @Column('text') siteId!: string;
  @Column('uuid') ownerId!: string;
}

/** A merge of two patients that a feed asked for. */
@Entity('ingest_merge')
export class MergeRow {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') siteId!: string;
  /** The keyed hash of the retired number. */
  @Column('uuid') patientKey!: string;
  @Column('bigint') journalId!: string;
  @Column('text', { nullable: true }) survivorLanguage!: string | null;
  @Column('text', { nullable: true }) retiredLanguage!: string | null;
  /** The two records disagreed about the need for an interpreter. */
  @Column('boolean') disputed!: boolean;
  @Column('timestamptz') mergedAt!: Date;
  @Column('timestamptz', { nullable: true }) undoneAt!: Date | null;
  @Column('text', { nullable: true }) undoneBy!: string | null;
}

/** A site that has not yet been checked for patients that version 1.0.0 joined wrongly. */
@Entity('ingest_repair')
export class RepairRow {
  @PrimaryColumn('text') siteId!: string;
}
