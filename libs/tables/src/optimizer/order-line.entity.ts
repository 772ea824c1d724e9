import { Column, Entity, PrimaryColumn } from 'typeorm';
import type {
  EndReason,
  OrderLineTerms,
  LineRequirements,
  LineStatus,
  ReportLocation,
  ReplacementLink,
  TimeInterval,
  Substitute,
} from '#staffing';

export { type OrderLineTerms, type LineStatus, WORKING_STATUSES } from '#staffing';

/** The change to a line that its cancelled or moved appointment calls for. */
export interface AppointmentChange {
  kind: 'cancel' | 'move';
  /** The new hours. Empty for `cancel`. */
  shifts: TimeInterval[];
  /** The cancellation fee plus the change in price, in dollars. */
  cost: number;
  /** When free cancellation ends. Null if cancellation is always free. */
  freeUntil: string | null;
}

/** One row of an order. An interpreter has at most one working line on a date. */
@Entity('order_line')
export class OrderLine {
  @PrimaryColumn('uuid') id!: string;
  @Column('uuid') orderId!: string;
  @Column('text') siteId!: string;
  @Column('date') date!: string;
  @Column('text', { nullable: true }) agencyId!: string | null;
  /** Counts an order's lines from 1. */
  @Column('integer') number!: number;
  @Column('text') interpreterId!: string;
  @Column('text') interpreterName!: string;
  @Column('text', { array: true }) languages!: string[];
  /** For pay by the clock, the one block. */
  @Column('jsonb') shifts!: TimeInterval[];
  @Column('jsonb') terms!: OrderLineTerms;
  /** What the order requires of whoever works the line. */
  @Column('jsonb', { nullable: true }) requires!: LineRequirements | null;
  /** Null on a line that 1.1.0 or earlier ordered. */
  @Column('jsonb', { nullable: true }) reportTo!: ReportLocation | null;
  @Column('text') status!: LineStatus;
  /** Someone not on the roster, who comes in the interpreter's place. */
  @Column('jsonb', { nullable: true }) substitute!: Substitute | null;
  /** The line, now `replaced`, for which the agency offered this interpreter of the roster. */
  @Column('uuid', { nullable: true }) replacesLineId!: string | null;
  @Column('timestamptz') orderedAt!: Date;
  @Column('timestamptz', { nullable: true }) answeredAt!: Date | null;
  @Column('text', { nullable: true }) answeredBy!: string | null;
  /** The coordinator chose it, so no plan drops it. */
  @Column('boolean', { default: false }) byHand!: boolean;
  /** Ordered before the date's first plan was. */
  @Column('boolean', { default: false }) early!: boolean;
  /** Set if the line makes up for a declined line or an absence. */
  @Column('jsonb', { nullable: true }) replacement!: ReplacementLink | null;
  /** Cancelled by a sick call that has not been taken back. */
  @Column('boolean', { default: false }) awaitsReturn!: boolean;
  /** The appointments that the line was booked for. No plan drops such a line. */
  @Column('uuid', { array: true, default: [] }) requestIds!: string[];
  /** Awaits the coordinator's decision, with a firing alert. */
  @Column('jsonb', { nullable: true }) appointmentChange!: AppointmentChange | null;
  @Column('text', { nullable: true }) endReason!: EndReason | null;
  @Column('timestamptz', { nullable: true }) endedAt!: Date | null;
  /** Owed for cancelling it late, or for hours that were given up late. */
  @Column('double precision', { default: 0 }) cancellationFee!: number;
}
