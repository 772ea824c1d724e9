import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { CountKey } from './forecast-count.entity.js';

/** What an import contributes, given the site's other imports and its dispatched visits. */
export interface ImportCoverage {
  /** Days whose ED arrivals the import records in full. */
  observedDays: number;
  /** Rows that add to the site's records, by class. */
  added: { emergency: number; outpatient: number; inpatient: number; unclassified: number };
  /** Rows that are sessions of the department's log or of the dispatcher. */
  matched: number;
  /** Rows that another import replaces or repeats. */
  superseded: number;
}

/** One imported log or bill. Its rows are in `logged_session`. */
@Entity('history_import')
export class HistoryImportRow {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') siteId!: string;
  /** Order of import within the site. */
  @Column('integer') sequence!: number;
  /** This, `importedAt` and `importedBy` are null for a log stored by 1.1.0 or earlier. */
  @Column('text', { nullable: true }) fileName!: string | null;
  @Column('timestamptz', { nullable: true }) importedAt!: Date | null;
  @Column('text', { nullable: true }) importedBy!: string | null;
  /** Null for the department's own log. */
  @Column('text', { nullable: true }) vendor!: string | null;
  /** SHA-256 of the file's bytes and sheet name, and of its parsed rows. */
  @Column('text', { nullable: true }) fileHash!: string | null;
  @Column('text', { nullable: true }) rowsHash!: string | null;
  @Column('date') firstDate!: string;
  @Column('date') lastDate!: string;
  @Column('integer') rowCount!: number;
  /** False if the file has no class column. */
  @Column('boolean') hasClasses!: boolean;
  /** The file holds only part of the ED's demand, so it marks no day as observed. */
  @Column('boolean') partial!: boolean;
  /** The file is a small subset of what its source already recorded, so it adds rows and replaces none. */
  @Column('boolean') supplementary!: boolean;
  /** The import holds the calls of a reconciled bill. No other import replaces its rows. */
  @Column('boolean') isBill!: boolean;
  /** Null until the import has been reconciled. */
  @Column('jsonb', { nullable: true }) coverage!: ImportCoverage | null;
  @Column('timestamptz', { nullable: true }) reconciledAt!: Date | null;
  /** SHA-256 of the calls last published as evidence. Null if there are none. */
  @Column('text', { nullable: true }) evidenceHash!: string | null;
  /** 1.0.0 stored a log's counts and no rows. */
  @Column('jsonb', { nullable: true }) summary!: {
    counts: (CountKey & { count: number })[];
    observedDates: string[];
  } | null;
}
