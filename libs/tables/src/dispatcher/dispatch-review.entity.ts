import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

/** Schedules a site's next dispatch round, if no trigger arrives earlier. */
@Entity('dispatch_review')
export class DispatchReview {
  @PrimaryColumn('text') siteId!: string;
  @Column('timestamptz') dueAt!: Date;
  /** Digest of the settings and roster at the last poll, since they change without an event. */
  @Column('text') referenceDigest!: string;
  @Column('boolean') failing!: boolean;
  /** Regenerated on each board change, so that replicas can validate their cached board. */
  @Column('uuid', { nullable: true }) boardRevision!: string | null;
}

/** Requests a dispatch round. Rows are only inserted and deleted, so handlers never block on a round. */
@Entity('dispatch_trigger')
export class DispatchTrigger {
  @PrimaryGeneratedColumn('identity', { type: 'bigint' }) id!: string;
  @Column('text') siteId!: string;
  @Column('text') correlationId!: string;
  /** The changed request, if one caused the trigger. */
  @Column('uuid', { nullable: true }) requestId!: string | null;
}
