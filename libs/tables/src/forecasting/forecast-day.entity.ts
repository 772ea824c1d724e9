import { Column, Entity, PrimaryColumn } from 'typeorm';

/** Milliseconds since 1970. */
export type EpochInterval = [from: number, to: number];

/** Feed coverage of a local date. Every date that has counts has a row. */
@Entity('forecast_day')
export class ForecastDayRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('date') date!: string;
  /** The times covered by a feed that carries visits, and by one that carries appointments. */
  @Column('jsonb') visitSpans!: EpochInterval[];
  @Column('jsonb') appointmentSpans!: EpochInterval[];
  /** A history file covers this date's ED arrivals. */
  @Column('boolean') imported!: boolean;
  /** Retention has purged facts of this date, so one that is not known may already be in its counts. */
  @Column('boolean') sealed!: boolean;
}
