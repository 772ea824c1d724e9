import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { VendorRates } from '#staffing';
import type { EventData } from '#events';
import type { PatientClass } from '#planning';
import type { VisitDirections } from '#staffing';

export type SessionMode = EventData<'assignment.changed'>['mode'];
export type AssignmentStatus = EventData<'assignment.changed'>['status'];

export type { VisitDirections };

/** Snapshot of a vendor at assignment time, so that price changes do not affect past sessions. */
export interface VendorSnapshot extends VendorRates {
  id: string;
  name: string;
  dial: string | null;
  /** Quality penalty in dollars per minute. */
  penaltyPerMinute: number;
}

/** The last action that changed an assignment, with the values that undoing it restores. Instants are ISO strings. */
export interface AssignmentActionRecord {
  action: Exclude<EventData<'assignment.act'>['action'], 'undo'>;
  at: string;
  previousStatus: AssignmentStatus;
  previousStart: string;
  previousLateMinutes: number;
}

/** Links a visit to an interpreter or vendor. Reassignment cancels this row and creates another. */
@Entity('assignment')
export class Assignment {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') siteId!: string;
  @Column('integer') version!: number;
  @Column('uuid') visitId!: string;
  @Column('uuid') requestId!: string;
  @Column('date') date!: string;
  /** Null for phone or video. */
  @Column('text', { nullable: true }) interpreterId!: string | null;
  @Column('text') mode!: SessionMode;
  @Column('text') status!: AssignmentStatus;
  @Column('text') class!: PatientClass;
  @Column('text') language!: string;
  @Column('text', { nullable: true }) location!: string | null;
  @Column('jsonb', { default: {} }) directions!: VisitDirections;
  @Column('jsonb', { nullable: true }) vendor!: VendorSnapshot | null;
  /** Travel time from the previous location. Departure is `startsAt` minus this. */
  @Column('integer', { default: 0 }) travelMinutes!: number;
  /** Delay reported by the interpreter, already included in `startsAt`. */
  @Column('double precision', { default: 0 }) lateMinutes!: number;
  /** Planned at first, actual once checked in and out. The end moves on while a session overruns. */
  @Column('timestamptz') startsAt!: Date;
  @Column('timestamptz') endsAt!: Date;
  @Column('double precision') expectedMinutes!: number;
  @Column('boolean') wholeDay!: boolean;
  /** The last start time announced to the interpreter, or null if none was. */
  @Column('timestamptz', { nullable: true }) announcedStart!: Date | null;
  /** True if a change has not been announced yet. */
  @Column('boolean', { default: false }) announcementDue!: boolean;
  /** When the interpreter was dispatched. The policy does not reassign the visit afterwards. */
  @Column('timestamptz', { nullable: true }) sentAt!: Date | null;
  /** Time of the first assignment action. */
  @Column('timestamptz', { nullable: true }) answeredAt!: Date | null;
  @Column('timestamptz', { nullable: true }) checkedInAt!: Date | null;
  @Column('timestamptz', { nullable: true }) checkedOutAt!: Date | null;
  @Column('jsonb', { nullable: true }) lastAction!: AssignmentActionRecord | null;
  /** Who began the session, if the shift has since passed to someone else. */
  @Column('jsonb', { nullable: true }) formerAssignee!: { name: string; isSubstitute: boolean } | null;
}
