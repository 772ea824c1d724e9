import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { TimeWindow } from '#planning';
import type { TimeInterval } from '#staffing';
import type { EveningStatus } from './evening-states.js';

/** What has changed, in the hours that are left, since a plan was made. */
export interface DayChanges {
  visitsAdded: number;
  visitsRemoved: number;
  /** `lost`: ids of interpreters with less capacity than planned. `gained`: ids of staff with more. */
  lost: string[];
  gained: string[];
}

/** Hours that the coordinator dropped. No plan hires anyone who speaks one of `languages` within `shifts`. */
export interface DroppedBlock {
  languages: string[];
  shifts: TimeInterval[];
  /** The hours of the other hires at the time of the drop, by interpreter id. They remain allowed. */
  keptShifts: Record<string, TimeInterval[]>;
}

/** An interpreter's state before the coordinator's latest choice. */
export interface UndoState {
  isHired: boolean;
  block: TimeWindow | null;
  pin: 'in' | 'out' | null;
  isBlockPinned: boolean;
  droppedBlock: DroppedBlock | null;
}

export type CoordinatorChoices = Pick<
  Evening,
  'pinnedIn' | 'pinnedOut' | 'pinnedBlocks' | 'droppedBlocks' | 'undoStates'
>;

/** The staffing decision for one site and date. Any change to the date's plans or orders locks this row first. */
@Entity('evening')
export class Evening {
  @PrimaryColumn('text') siteId!: string;
  /** The day that is staffed. */
  @PrimaryColumn('date') date!: string;
  /** See `EVENING_STATES`. */
  @Column('text') status!: EveningStatus;
  /** The newest solved plan. On an ordered date, one that is not `approvedPlanId` is a proposed amendment. */
  @Column('uuid', { nullable: true }) planId!: string | null;
  @Column('uuid', { nullable: true }) approvedPlanId!: string | null;
  /** The coordinator's choices, which every later plan of the date keeps. */
  @Column('text', { array: true }) pinnedIn!: string[];
  @Column('text', { array: true }) pinnedOut!: string[];
  @Column('jsonb', { default: {} }) pinnedBlocks!: Record<string, TimeWindow>;
  @Column('jsonb', { default: {} }) droppedBlocks!: Record<string, DroppedBlock>;
  @Column('jsonb', { default: {} }) undoStates!: Record<string, UndoState>;
  /** Restored if the open proposal is discarded or withdrawn. Null if the proposal changed no choice. */
  @Column('jsonb', { nullable: true }) choicesBeforeProposal!: CoordinatorChoices | null;
  /** When and why the last proposal was withdrawn. The coordinator's next change clears it. */
  @Column('jsonb', { nullable: true }) withdrawal!: { at: string; cause: string } | null;
  /** Input changes since the approved plan, or since the newest if none is approved. Null if there are none. */
  @Column('jsonb', { nullable: true }) outdated!: DayChanges | null;
  /** The date of the last look-ahead that planned this date. */
  @Column('date', { nullable: true }) lookedAheadOn!: string | null;
  /** A plan made days ahead, whose bookings wait until `sendAt`. */
  @Column('uuid', { nullable: true }) earlyPlanId!: string | null;
  @Column('timestamptz', { nullable: true }) sendAt!: Date | null;
  /** Set when the cut-off found the site not yet set up. */
  @Column('timestamptz', { nullable: true }) postponedUntil!: Date | null;
  @Column('timestamptz', { nullable: true }) orderedAt!: Date | null;
  /** Whether the alert that the date has no order is firing. */
  @Column('boolean') overdue!: boolean;
  /** The version of the latest `plan.approved` event. */
  @Column('integer') version!: number;
}
