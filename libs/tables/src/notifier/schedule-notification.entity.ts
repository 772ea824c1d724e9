import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { EventData } from '#events';

export type PublishedSchedule = EventData<'schedule.published'>;
export type PublishedAssignment = PublishedSchedule['assignments'][number];

export interface TrackedAssignment {
  state: PublishedAssignment;
  /** The highest version that the dispatcher announced, or 0. */
  announced: number;
  /** True if that version was announced by `assignment.changed` rather than in a schedule. */
  isAlone: boolean;
}

export interface InterpreterDayState {
  /** The latest schedule. */
  schedule: PublishedSchedule | null;
  substitute: PublishedSchedule['substitute'];
  sessions: Record<string, TrackedAssignment>;
}

/** The latest dispatcher state of one interpreter's day. The last notified state is derived from `delivery` rows. */
@Entity('briefing')
export class ScheduleNotification {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('date') date!: string;
  @PrimaryColumn('text') interpreterId!: string;
  @Column('jsonb') day!: InterpreterDayState;
  /** When debounced changes must be reviewed next, or null if none is pending. */
  @Column('timestamptz', { nullable: true }) lookAt!: Date | null;
  @Column('timestamptz', { nullable: true }) unsettledSince!: Date | null;
  @Column('timestamptz') changedAt!: Date;
  @Column('text', { nullable: true }) correlationId!: string | null;
}
