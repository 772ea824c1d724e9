import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { SensitivityResult } from '#planning';

/** The sensitivity sweeps of one plan. */
@Entity('plan_sweep')
export class PlanSweep {
  @PrimaryColumn('uuid') planId!: string;
  @Column('text') siteId!: string;
  @Column('text') status!: 'queued' | 'done' | 'failed';
  @Column('timestamptz') requestedAt!: Date;
  @Column('json', { nullable: true }) result!: SensitivityResult | null;
  @Column('text', { nullable: true }) failure!: string | null;
}
