import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Adjustment } from '#billing';

@Entity('console_pay_adjustment')
export class PayAdjustmentRow implements Adjustment {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') siteId!: string;
  /** The caller's idempotency key, unique within the site. */
  @Column('text', { nullable: true }) key!: string | null;
  @Column('date') date!: string;
  @Column('text') payee!: Adjustment['payee'];
  @Column('text') payeeId!: string;
  @Column('text') payeeName!: string;
  @Column('double precision') amount!: number;
  @Column('text') reason!: string;
  @Column('text') createdBy!: string;
  @Column('timestamptz') createdAt!: Date;
}
