import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

export const COMMAND_LINE_ACTOR = 'system:command-line';

@Entity('console_audit')
export class AuditRow {
  @PrimaryGeneratedColumn('identity', { type: 'bigint' }) id!: string;
  @Column('timestamptz') at!: Date;
  /** Null for what concerns the whole installation, such as users. */
  @Column('text', { nullable: true }) siteId!: string | null;
  @Column('text') actor!: string;
  @Column('text', { nullable: true }) address!: string | null;
  @Column('text') action!: string;
  @Column('text') subject!: string;
  @Column('jsonb') detail!: object;
  @Column('text', { nullable: true }) correlationId!: string | null;
}
