import { Column, Entity, PrimaryColumn } from 'typeorm';

/** Records a request that a person entered, to detect repeats before the other services have handled it. */
@Entity('console_request_receipt')
export class RequestReceiptRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('uuid') requestId!: string;
  @Column('text') actor!: string;
  /** Digest of the latest submitted content. */
  @Column('text') contentDigest!: string;
  /** True once a cancellation or completion has been sent. */
  @Column('boolean') isEnded!: boolean;
  @Column('timestamptz') createdAt!: Date;
}
