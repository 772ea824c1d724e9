import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { EventData } from '#events';
import type { DayInterpreter } from '#planning';
import type { Duty, TimeInterval } from '#staffing';

export interface Substitute {
  name: string;
  email: string | null;
  phone: string | null;
}

/** An interval for which a coordinator called the interpreter in. With `visitId`, it is removed with that visit. */
export type ShiftCallIn = TimeInterval & { visitId?: string };

/** One interpreter's day: a row of the board, and the basis of what they are paid. */
@Entity('shift')
export class Shift {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('date') date!: string;
  @PrimaryColumn('text') interpreterId!: string;
  /** The interpreter's name, or the substitute's if the agency sent one. */
  @Column('text') name!: string;
  @Column('jsonb', { nullable: true }) substitute!: Substitute | null;
  /** Null for staff. */
  @Column('text', { nullable: true }) agencyId!: string | null;
  /** `released`: not scheduled on this date; the interpreter works only visits that a coordinator assigns. */
  @Column('text') status!: 'on-duty' | 'absent' | 'released';
  /** Why they are not on duty. */
  @Column('text', { nullable: true }) reason!: EventData<'schedule.published'>['reason'];
  /** Working intervals, including call-ins. They may pass midnight: a shift belongs to its start date. */
  @Column('jsonb') hours!: TimeInterval[];
  @Column('jsonb', { default: [] }) callIns!: ShiftCallIn[];
  /** The currently scheduled lunch break. */
  @Column('jsonb', { nullable: true }) lunch!: TimeInterval | null;
  /** The most recent duty on this date, or null if none was recorded. */
  @Column('jsonb', { nullable: true }) duty!: Duty | null;
  /** Languages and rates as they were on that date. */
  @Column('jsonb') terms!: DayInterpreter;
  /** The summed lengths of completed sessions. */
  @Column('double precision') workedMinutes!: number;
  @Column('integer', { default: 0 }) absenceVersion!: number;
  @Column('integer') scheduleVersion!: number;
  @Column('text', { nullable: true }) scheduleDigest!: string | null;
  @Column('timestamptz', { nullable: true }) scheduleSentAt!: Date | null;
}
