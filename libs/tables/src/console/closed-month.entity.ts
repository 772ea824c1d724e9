import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { PeriodAdjustments, PeriodFigures } from '#billing';
import type { SiteSettings } from '#reference';

/** A month's figures as they were when it was closed. A row is never updated. */
@Entity('closed_month')
export class ClosedMonthRow {
  @PrimaryColumn('text') siteId!: string;
  /** As `YYYY-MM`. */
  @PrimaryColumn('text') month!: string;
  @Column('timestamptz') closedAt!: Date;
  @Column('text') closedBy!: string;
  /** The units that had a cost center. Corrections to the month use these, whatever the settings say later. */
  @Column('json') units!: SiteSettings['units'];
  @Column('json') figures!: PeriodFigures;
  /** The corrections to earlier months that were posted in this one. */
  @Column('json') adjustments!: PeriodAdjustments;
}
