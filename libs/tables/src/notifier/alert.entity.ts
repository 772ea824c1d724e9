import { Column, Entity, PrimaryColumn } from 'typeorm';

/** One alert from firing to resolution, or one notice. At most one row per `key` is firing. */
@Entity('alert')
export class Alert {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') siteId!: string;
  @Column('text') key!: string;
  @Column('text') state!: 'firing' | 'resolved' | 'notice';
  @Column('text') audience!: 'coordinator' | 'it';
  @Column('text') summary!: string;
  @Column('text') detail!: string;
  @Column('timestamptz') startedAt!: Date;
  @Column('timestamptz', { nullable: true }) resolvedAt!: Date | null;
  /** True if it is `resolved` only because its time ran out. */
  @Column('boolean', { default: false }) expired!: boolean;
}
