import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A language value that a feed sent and Dragoman could not resolve. It waits while `language` is null. */
@Entity('ingest_language_review')
export class LanguageReviewRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('text') value!: string;
  /** What it may mean, likeliest first. */
  @Column('jsonb') candidates!: string[];
  @Column('integer') messages!: number;
  @Column('timestamptz') firstSeenAt!: Date;
  @Column('timestamptz') lastSeenAt!: Date;
  @Column('text', { nullable: true }) language!: string | null;
  @Column('text', { nullable: true }) mappedBy!: string | null;
  @Column('timestamptz', { nullable: true }) mappedAt!: Date | null;
}
