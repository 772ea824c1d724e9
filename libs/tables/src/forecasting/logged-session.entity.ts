import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { SessionClass, SessionMode } from '#forecast';

/** One row of an imported log. It names no patient. */
@Entity('logged_session')
export class LoggedSessionRow {
  @PrimaryGeneratedColumn('identity', { type: 'bigint', generatedIdentity: 'ALWAYS' }) id!: string;
  @Column('text') siteId!: string;
  @Column('uuid') importId!: string;
  /** The row number that a spreadsheet shows, and the job or call number. Null for rows stored by 1.1.0. */
  @Column('integer', { nullable: true }) rowNumber!: number | null;
  @Column('text', { nullable: true }) reference!: string | null;
  /** Whose call log it came from. Null for the department's own log. */
  @Column('text', { nullable: true }) vendor!: string | null;
  /** The date, hour and minute are local. */
  @Column('date') date!: string;
  @Column('smallint', { nullable: true }) hour!: number | null;
  @Column('smallint') minute!: number;
  @Column('text') language!: string;
  /** As parsed: `emergency` if the file has no class column. See `resolvedClass`. */
  @Column('text') class!: SessionClass;
  @Column('text', { nullable: true }) unit!: string | null;
  @Column('text', { nullable: true }) facility!: string | null;
  @Column('text', { nullable: true }) mode!: SessionMode | null;
  @Column('double precision', { nullable: true }) minutes!: number | null;
  @Column('double precision', { nullable: true }) bookedMinutes!: number | null;
  @Column('boolean', { nullable: true }) bookedAhead!: boolean | null;
  @Column('boolean', { nullable: true }) noShow!: boolean | null;
  @Column('boolean') cancelled!: boolean;
  @Column('double precision', { nullable: true }) charge!: number | null;
  /** Only a reconciled bill gives it. */
  @Column('text', { nullable: true }) vendorInterpreterId!: string | null;
  /** No interpreter was provided. Null if 1.1.0 stored too little to tell. */
  @Column('boolean', { nullable: true }) unfilled!: boolean | null;

  /** This and the following columns are derived, and every import or removal recalculates them. */
  @Column('boolean') superseded!: boolean;
  /** The row of the department's log that records the same session. */
  @Column('bigint', { nullable: true }) duplicateOf!: string | null;
  /** The dispatched visit that is the same session. */
  @Column('uuid', { nullable: true }) visitId!: string | null;
  /** Null if no source gives the class. */
  @Column('text', { nullable: true }) resolvedClass!: SessionClass | null;
}
