import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { BilledAmount, BillLine, LineFinding } from '#billing';

export interface FindingSettlement {
  /** `accepted`: the line is paid as billed. `disputed`: it is sent back to the payee. */
  decision: 'accepted' | 'disputed';
  note: string | null;
  by: string;
  at: string;
}

export interface BillFinding extends LineFinding {
  /** Derives from the line's content and the finding's kind and amount, so it changes if any of those does. */
  id: string;
  lineIndex: number;
  settlement: FindingSettlement | null;
}

/** One reconciled bill of a vendor or an agency. It names no patient. */
@Entity('bill')
export class BillRow {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') siteId!: string;
  /** Order of upload within the site. A corrected bill keeps that of the bill it replaces. */
  @Column('integer') sequence!: number;
  @Column('text') payeeKind!: 'vendor' | 'agency';
  @Column('text') payeeId!: string;
  @Column('text') payeeName!: string;
  /** The import that holds a vendor's calls. Removing it removes the bill. */
  @Column('uuid', { nullable: true }) importId!: string | null;
  @Column('text') fileName!: string;
  @Column('text') fileHash!: string;
  @Column('timestamptz') uploadedAt!: Date;
  @Column('text') uploadedBy!: string;
  @Column('timestamptz') checkedAt!: Date;
  @Column('date') firstDate!: string;
  @Column('date') lastDate!: string;
  @Column('integer') lineCount!: number;
  @Column('integer') matchedCount!: number;
  @Column('double precision') billed!: number;
  @Column('double precision') expected!: number;
  @Column('jsonb') lines!: BillLine[];
  @Column('jsonb') findings!: BillFinding[];
  /** The part of `billed` that the import does not hold. */
  @Column('jsonb') amounts!: BilledAmount[];
  /** From reading the file, and from the last check. */
  @Column('jsonb') fileWarnings!: string[];
  @Column('jsonb') checkWarnings!: string[];
}
