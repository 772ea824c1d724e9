import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { SiteSettings } from './schemas/index.js';

@Entity('site')
export class SiteRow {
  @PrimaryColumn('text') id!: string;
  @Column('text') name!: string;
  @Column('text') timeZone!: string;
  @Column('jsonb') settings!: SiteSettings;
  @Column('timestamptz') createdAt!: Date;
}

/** A row that holds one JSON document of a site's reference data. */
export abstract class SiteDocumentRow {
  @PrimaryColumn('text') siteId!: string;
  @PrimaryColumn('text') id!: string;
  @Column('jsonb') document!: object;
}

@Entity('agency')
export class AgencyRow extends SiteDocumentRow {}

@Entity('interpreter')
export class InterpreterRow extends SiteDocumentRow {}

@Entity('feed')
export class FeedRow extends SiteDocumentRow {}

export const referenceEntities = [SiteRow, AgencyRow, InterpreterRow, FeedRow];
