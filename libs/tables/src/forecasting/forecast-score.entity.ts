import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { DayScore } from '#forecast';

/** A past day's forecast beside what happened. A day that no feed or file covers has no row. */
@Entity('forecast_score')
export class ForecastScoreRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('date') date!: string;
  /** The last version published before the day began. Null: none was, so it was made afterwards from earlier days. */
  @Column('integer', { nullable: true }) forecastVersion!: number | null;
  @Column('boolean') fromPriors!: boolean;
  @Column('json') score!: DayScore;
}
