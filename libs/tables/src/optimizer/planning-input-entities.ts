import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { EventData } from '#events';
import type { Gender, PatientClass } from '#planning';
import type { TimeInterval } from '#staffing';

export type RequestDetails = Partial<
  Pick<
    EventData<'request.changed'>,
    'location' | 'unit' | 'facility' | 'building' | 'visitType' | 'virtual' | 'origin' | 'interpretersNeeded'
  >
>;

/** The optimizer's copy of a request. */
@Entity('planning_request')
export class PlanningRequest {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') siteId!: string;
  @Column('integer') version!: number;
  @Column('uuid', { nullable: true }) patientId!: string | null;
  @Column('text') kind!: 'visit' | 'appointment';
  @Column('text') class!: PatientClass;
  @Column('text') status!: EventData<'request.changed'>['status'];
  @Column('text', { nullable: true }) language!: string | null;
  @Column('text') interpreter!: EventData<'request.changed'>['interpreter'];
  @Column('boolean') languageInReview!: boolean;
  @Column('timestamptz', { nullable: true }) startsAt!: Date | null;
  @Column('double precision', { nullable: true }) minutes!: number | null;
  @Column('text', { nullable: true }) gender!: Gender | null;
  @Column('text', { nullable: true }) credential!: string | null;
  @Column('boolean') inPersonOnly!: boolean;
  /** The fields that the site's place and mode rules read. */
  @Column('jsonb', { default: {} }) details!: RequestDetails;
  @Column('timestamptz') changedAt!: Date;
}

/** The optimizer's copy of one person's sick call and call-ins for a date. */
@Entity('planning_absence')
export class PlanningAbsence {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('date') date!: string;
  @PrimaryColumn('text') interpreterId!: string;
  @Column('integer') version!: number;
  @Column('boolean') absent!: boolean;
  @Column('text', { nullable: true }) substituteName!: string | null;
  @Column('jsonb', { default: [] }) callIns!: TimeInterval[];
}

/** The time up to which each feed has been received. */
@Entity('planning_feed')
export class PlanningFeed {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('text') feedId!: string;
  @PrimaryColumn('text') source!: EventData<'feed.observed'>['source'];
  @Column('timestamptz') observedUntil!: Date;
}

/** The newest forecast of each date, for when the forecaster does not answer. */
@Entity('planning_forecast')
export class PlanningForecast {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('date') date!: string;
  @Column('integer') version!: number;
  @Column('json') forecast!: EventData<'forecast.updated'>;
}
