import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A fault that the watchdog currently detects. The row is deleted on recovery. */
@Entity('console_condition')
export class ConditionRow {
  @PrimaryColumn('text') siteId!: string;
  /** The alert's key. */
  @PrimaryColumn('text') key!: string;
  @Column('text') audience!: 'coordinator' | 'it';
  @Column('text') summary!: string;
  @Column('text') detail!: string;
  @Column('timestamptz') since!: Date;
  /** False during the grace period. */
  @Column('boolean') firing!: boolean;
}
