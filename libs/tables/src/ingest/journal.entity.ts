import { Column, Entity, PrimaryColumn } from 'typeorm';

export type JournalStatus = 'applied' | 'ignored' | 'rejected';
export type JournalSource = 'mllp' | 'fhir' | 'file';
export type MessageFormat = 'hl7' | 'fhir';

/** One received message. Only `body` holds patient data. */
@Entity('ingest_journal')
export class JournalRow {
  /** Rises in the order of arrival at a site. The message's events have the correlation id `journal-<id>`. */
  @PrimaryColumn('bigint') id!: string;
  @Column('text') siteId!: string;
  @Column('text') feedId!: string;
  @Column('text') source!: JournalSource;
  @Column('text') format!: MessageFormat;
  /** MSH-3 and MSH-4, as `application|facility`. */
  @Column('text') sender!: string;
  /** MSH-10, or a FHIR resource's `Type/id`. */
  @Column('text') controlId!: string;
  /** As `ADT^A04` or `Appointment`. */
  @Column('text') type!: string;
  @Column('text') status!: JournalStatus;
  @Column('text', { nullable: true }) reason!: string | null;
  @Column('jsonb') warnings!: string[];
  @Column('timestamptz') receivedAt!: Date;
  /** How often the same message came again. */
  @Column('integer') repeats!: number;
  @Column('uuid', { select: false }) digest!: string;
  /** What `body` was decoded with. */
  @Column('text') characterSet!: string;
  @Column('integer') keyId!: number;
  /** The bytes as received, encrypted by the keyring. */
  @Column('bytea', { select: false }) body!: Buffer;
}
