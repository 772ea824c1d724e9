import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { DayFile, PlanOptions, PlanResult, PlanWarning, TimeWindow } from '#planning';

export interface EveningWarning extends Omit<PlanWarning, 'code'> {
  code:
    PlanWarning['code'] | 'stale-feed' | 'no-forecast' | 'forecast' | 'language-review' | 'bookings' | 'pin' | 'late';
}

export function createEveningWarning(code: EveningWarning['code'], message: string): EveningWarning {
  return { severity: 'warning', code, message };
}

/**
 * What becomes of a plan once it is solved. A `draft` and an `adjustment` wait for approval, a `cut-off` plan follows
 * the site's approval setting, and a `run` is sent at once. Of a `replacement`, the hires that make up for a loss are
 * sent at once and the others are proposed. A `review` of an order
 * becomes a proposal if it saves enough. An `early` plan covers only the languages that can be booked days ahead.
 */
export type PlanPurpose = 'draft' | 'adjustment' | 'cut-off' | 'run' | 'replacement' | 'review' | 'early';

/** One solve of a date, with all that is needed to repeat it. The inputs and the result are null while it is queued. */
@Entity('plan')
export class Plan {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') siteId!: string;
  @Column('date') date!: string;
  /** Counts a date's plans from 1. */
  @Column('integer') revision!: number;
  @Column('text') purpose!: PlanPurpose;
  /** `superseded`: a later request took its place before it was solved. */
  @Column('text') status!: 'queued' | 'solved' | 'superseded' | 'failed';
  @Column('text') requestedBy!: string;
  @Column('timestamptz') requestedAt!: Date;
  @Column('text') correlationId!: string;
  @Column('integer') attempts!: number;
  /** For an adjustment: the team to cost. */
  @Column('text', { array: true, nullable: true }) team!: string[] | null;
  /** The blocks that the coordinator pinned. */
  @Column('jsonb', { default: {} }) blocks!: Record<string, TimeWindow>;
  /** Why the optimizer requested it, as text for the coordinator. */
  @Column('text', { nullable: true }) cause!: string | null;
  /** For a review: what it saves over the order as it stands, on the same simulated days. */
  @Column('double precision', { nullable: true }) saving!: number | null;

  // json, not jsonb: the order of keys reaches the sampler.
  @Column('json', { nullable: true }) dayFile!: DayFile | null;
  /** Includes the seed. */
  @Column('json', { nullable: true }) options!: PlanOptions | null;
  /** Null when the site's priors stood in for a forecast. */
  @Column('integer', { nullable: true }) forecastVersion!: number | null;
  @Column('json', { nullable: true }) result!: PlanResult | null;
  /** The result's warnings and those about the inputs, critical ones first. */
  @Column('jsonb') warnings!: EveningWarning[];
  @Column('text', { nullable: true }) failure!: string | null;
  @Column('timestamptz', { nullable: true }) solvedAt!: Date | null;
  @Column('timestamptz', { nullable: true }) approvedAt!: Date | null;
  @Column('text', { nullable: true }) approvedBy!: string | null;
}
