import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { CountKey } from './forecast-count.entity.js';

/** The latest version of one request, session or feed interval, and its contribution to the counts. */
@Entity('forecast_fact')
export class ForecastFactRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('text') kind!: 'request' | 'session' | 'stretch';
  @PrimaryColumn('uuid') id!: string;
  @Column('integer') version!: number;
  /** Null once it has been counted. */
  @Column('jsonb', { nullable: true }) pending!: object | null;
  /** The counts that this fact incremented, which a correction decrements. */
  @Column('jsonb') counted!: CountKey[];
  /** The ED unit of a request, which outlasts an admission. */
  @Column('jsonb', { nullable: true }) arrivedIn!: object | null;
  @Column('timestamptz') receivedAt!: Date;
}
