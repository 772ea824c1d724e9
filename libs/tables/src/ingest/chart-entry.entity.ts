import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { EventData } from '#events';

export type ChartEntryStatus = 'pending' | 'sent' | 'failed' | 'skipped';
export type ResultStatus = 'preliminary' | 'final' | 'corrected' | 'withdrawn';

/** The outcome of a visit, as it is written to the chart. */
export type ChartOutcome = Pick<
  EventData<'visit.ended'>,
  'outcome' | 'presumed' | 'language' | 'mode' | 'interpreterId' | 'interpreterName' | 'dueAt' | 'start' | 'minutes'
> & { vendorName: string | null };

/** A message in the journal, and which of its PID segments is meant. */
export interface MessagePointer {
  journalId: number;
  pid: number;
}

/** The message of the first attempt, stored so that every retry is identical. */
export interface ChartDraft {
  revision: number;
  status: ResultStatus;
  /** The chart may hold an earlier form of the result. */
  replaces: boolean;
  /** MSH-10. */
  controlId: string;
  at: string;
  patient: MessagePointer;
  visit: MessagePointer | null;
}

/** One visit's outcome on its way to the chart. Who the patient is stays in the encrypted journal. */
@Entity('ingest_chart_entry')
export class ChartEntryRow {
  /** The visit's id. */
  @PrimaryColumn('uuid') id!: string;
  @Column({ type: 'bigint', insert: false, update: false }) sequence!: string;
  /** The result's identifier in the chart. It is the same for all corrections. */
  @Column('text') reference!: string;
  @Column('text') siteId!: string;
  @Column('uuid') requestId!: string;
  @Column('uuid', { nullable: true }) parentRequestId!: string | null;
  /** The feed that writes it. It never changes once the chart may hold the result. */
  @Column('text', { nullable: true }) feedId!: string | null;
  /** Of the last `visit.ended`. */
  @Column('integer') version!: number;
  /** The version that last changed `outcome`. */
  @Column('integer') revision!: number;
  @Column('jsonb') outcome!: ChartOutcome;
  @Column('jsonb', { nullable: true }) draft!: ChartDraft | null;
  /** What the chart last acknowledged. */
  @Column('text', { nullable: true }) written!: ResultStatus | null;
  /**
   * The status of an unacknowledged attempt, which the chart may hold. Set before each attempt and cleared by a
   * response.
   */
  @Column('text', { nullable: true }) unanswered!: ResultStatus | null;
  /** The id of the FHIR Observation. */
  @Column('text', { nullable: true }) resourceId!: string | null;
  /** A user requested the next attempt, so it is sent even if it could duplicate the result. */
  @Column('boolean') isReleased!: boolean;
  /** The result was first sent with a namespace in OBR-3, which its corrections must repeat. */
  @Column('boolean', { default: false }) hasFillerNamespace!: boolean;
  @Column('text') status!: ChartEntryStatus;
  /** Why it has not been written. */
  @Column('text', { nullable: true }) detail!: string | null;
  @Column('integer') attemptCount!: number;
  /** When this revision was queued, or queued again by a person. */
  @Column('timestamptz') queuedAt!: Date;
  @Column('timestamptz') nextAttemptAt!: Date;
  @Column('timestamptz', { nullable: true }) sentAt!: Date | null;
}
