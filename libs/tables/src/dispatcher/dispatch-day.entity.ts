import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { EventData } from '#events';
import type { DayForecast } from '#planning';
import type { Distribution } from '#statistics';

/** The approved plan and the forecast of one date. A version of 0 means none was received. */
@Entity('dispatch_day')
export class DispatchDayRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('date') date!: string;
  @Column('integer') planVersion!: number;
  /** True if `hires` comes from an early order and the date's evening plan is pending. */
  @Column('boolean', { default: false }) early!: boolean;
  @Column('jsonb') hires!: EventData<'plan.approved'>['hires'];
  @Column('integer') forecastVersion!: number;
  @Column('jsonb', { nullable: true }) forecast!: DayForecast | null;
  @Column('jsonb') minutesByBookedLength!: Record<string, Distribution>;
  /** Count of encounters that ingest expired on this date without a discharge message. */
  @Column('integer', { default: 0 }) missedDischarges?: number;
}
