import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Forecast } from '#forecast';

/** One version of a date's forecast. The highest version is the current one. */
@Entity('forecast_published')
export class PublishedForecastRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('date') date!: string;
  @PrimaryColumn('integer') version!: number;
  @Column('boolean') fromPriors!: boolean;
  @Column('timestamptz') publishedAt!: Date;
  /** `json` keeps the languages busiest first; `jsonb` would sort them. */
  @Column('json') report!: Forecast;
}
