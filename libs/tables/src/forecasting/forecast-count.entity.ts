import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { SessionClass } from '#forecast';

export type CountMeasure = 'arrival' | 'same-day-booking' | 'appointment' | 'no-show' | 'length';

/** What is counted. A field that the measure does not use is 0. */
export interface CountKey {
  date: string;
  measure: CountMeasure;
  class: SessionClass;
  language: string;
  hour: number;
  bookedMinutes: number;
  minutes: number;
}

/** The lasting record of demand, by local date. It names no patient or request, so retention leaves it alone. */
@Entity('forecast_count')
export class ForecastCountRow implements CountKey {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('date') date!: string;
  @PrimaryColumn('text') source!: 'events' | 'file';
  @PrimaryColumn('text') measure!: CountMeasure;
  @PrimaryColumn('text') class!: SessionClass;
  @PrimaryColumn('text') language!: string;
  @PrimaryColumn('smallint') hour!: number;
  @PrimaryColumn('smallint') bookedMinutes!: number;
  @PrimaryColumn('smallint') minutes!: number;
  /** A fraction where a file gave a date without a time. */
  @Column('double precision') count!: number;
}
