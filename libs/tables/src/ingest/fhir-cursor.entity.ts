import { Column, Entity, PrimaryColumn } from 'typeorm';

/** How far the polling of a FHIR feed has come. */
@Entity('ingest_fhir_cursor')
export class FhirCursorRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('text') feedId!: string;
  /** Changes have been read up to here. */
  @Column('timestamptz', { nullable: true }) cursor!: Date | null;
  @Column('timestamptz', { nullable: true }) polledAt!: Date | null;
  @Column('timestamptz', { nullable: true }) succeededAt!: Date | null;
  /** Why the last poll failed. */
  @Column('text', { nullable: true }) error!: string | null;
  @Column('jsonb') state!: object;
}

/** An open Appointment or Encounter. A search never shows a deletion, so one that stops appearing is asked for by id. */
@Entity('ingest_fhir_watch')
export class FhirWatchRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('text') feedId!: string;
  @PrimaryColumn('text') type!: string;
  @PrimaryColumn('text') id!: string;
  @Column('timestamptz') start!: Date;
  /** The poll that last saw it. */
  @Column('integer') round!: number;
}
