import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { DemandModel } from '#forecast';

@Entity('forecast_state')
export class ForecastStateRow {
  @PrimaryColumn('text') siteId!: string;
  /** The model after the days before `modelBefore`. An update goes on from here; a change to those days discards it. */
  @Column('json', { nullable: true, select: false }) model!: DemandModel | null;
  @Column('date', { nullable: true }) modelBefore!: string | null;
  /** The earliest date whose counts have changed since the last update. */
  @Column('date', { nullable: true }) changedFrom!: string | null;
  /** The local date of the last update, and the time zone and priors that it used. */
  @Column('date', { nullable: true }) updatedOn!: string | null;
  @Column('text', { nullable: true }) setting!: string | null;
  @Column('boolean') drifting!: boolean;
}
