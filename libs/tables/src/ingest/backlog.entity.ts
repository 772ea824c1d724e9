import { Column, Entity, PrimaryColumn } from 'typeorm';

/** Messages that were acknowledged together. The transaction that applies and journals them deletes the row. */
@Entity('ingest_backlog')
export class BacklogRow {
  @PrimaryColumn('text') siteId!: string;
  /** Rises in the order of arrival. */
  @PrimaryColumn('bigint') id!: string;
  /** Of the first message. */
  @Column('timestamptz') receivedAt!: Date;
  @Column('integer') messageCount!: number;
  /** The messages and their parsed updates, encrypted by the keyring. */
  @Column('bytea', { select: false }) payload!: Buffer;
}
