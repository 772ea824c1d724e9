import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A live feed that has delivered at least one message. */
@Entity('ingest_feed_status')
export class FeedStatusRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('text') feedId!: string;
  @Column('timestamptz') lastMessageAt!: Date;
  /** End of the interval of its last `feed.observed` event. */
  @Column('timestamptz', { nullable: true }) observedTo!: Date | null;
  @Column('boolean') carriesVisits!: boolean;
  @Column('boolean') carriesAppointments!: boolean;
  /** False while every message has been rejected. */
  @Column('boolean', { default: true }) hasAcceptedMessage!: boolean;
  /** The last message with T or D in MSH-11. */
  @Column('timestamptz', { nullable: true }) lastTestAt!: Date | null;
  @Column('timestamptz', { nullable: true }) lastProductionAt!: Date | null;
  /** The last offset in MSH-7 that overrode the site's zone, and that zone. */
  @Column('jsonb', { nullable: true }) headerOffset!: { minutes: number; zone: string } | null;
}

/** One process's open MLLP connections for a feed. Renewed every few seconds: an old row is a dead process's. */
@Entity('ingest_feed_listener')
export class FeedListenerRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('text') feedId!: string;
  @PrimaryColumn('uuid') instance!: string;
  @Column('integer') connections!: number;
  /** Why the feed's own port is not open. */
  @Column('text', { nullable: true }) error!: string | null;
  @Column('timestamptz') renewedAt!: Date;
}

/** A live feed's traffic in one minute. A quiet minute has no row. */
@Entity('ingest_feed_minute')
export class FeedMinuteRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('text') feedId!: string;
  @PrimaryColumn('timestamptz') minute!: Date;
  @Column('integer') applied!: number;
  @Column('integer') ignored!: number;
  @Column('integer') rejected!: number;
  @Column('integer') repeated!: number;
  /** Not stored, so not acknowledged. */
  @Column('integer') failed!: number;
  /** From arrival to commit, summed over the messages. */
  @Column('float8') latencyMs!: number;
  @Column('float8') longestLatencyMs!: number;
}

/** A sender that no route matches, as `MSH-3|MSH-4`, and the site that its messages last came to. */
@Entity('ingest_sender')
export class SenderRow {
  @PrimaryColumn('text') sender!: string;
  @Column('text') siteId!: string;
}
