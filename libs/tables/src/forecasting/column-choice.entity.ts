import { Column, Entity, PrimaryColumn } from 'typeorm';

/** What somebody said that a header means, kept for the site's next file. */
@Entity('column_choice')
export class ColumnChoiceRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('text') kind!: 'roster' | 'history' | 'bill';
  /** Without case, spaces and punctuation. */
  @PrimaryColumn('text') header!: string;
  @Column('text') meaning!: string;
}
