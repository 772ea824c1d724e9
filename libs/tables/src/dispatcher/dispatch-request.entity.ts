import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { EventData } from '#events';

/** The dispatcher's own copy of the latest `request.changed`. */
@Entity('dispatch_request')
export class DispatchRequest {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('uuid') id!: string;
  @Column('integer') version!: number;
  @Column('jsonb') state!: EventData<'request.changed'>;
  /** The interval in which the request can create a visit, or null if it cannot. */
  @Column('timestamptz', { nullable: true }) wantedFrom!: Date | null;
  @Column('timestamptz', { nullable: true }) wantedUntil!: Date | null;
  @Column('timestamptz') receivedAt!: Date;
  /** True if it was first received long after it occurred, as in an import. */
  @Column('boolean') backfilled!: boolean;
  @Column('text') correlationId!: string;
}
