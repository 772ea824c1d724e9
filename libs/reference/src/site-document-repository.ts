import type { DataSource } from 'typeorm';
import type { z } from 'zod';
import { AgencyRow, FeedRow, InterpreterRow, type SiteDocumentRow } from './reference-entities.js';
import { agencySchema, feedSchema, interpreterSchema } from './schemas/index.js';
import { parseInput } from './parse-input.js';

const UPSERT_BATCH_SIZE = 1000;

/** Stores one kind of a site's reference data. Inside a transaction, pass its manager. */
export class SiteDocumentRepository<Schema extends z.ZodType<{ id: string }>> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly row: new () => SiteDocumentRow,
    private readonly schema: Schema,
    private readonly noun: string,
  ) {}

  async list(siteId: string, manager = this.dataSource.manager): Promise<z.output<Schema>[]> {
    const rows = await manager.findBy(this.row, { siteId });
    return rows.sort(compareById).map((row) => this.schema.parse(row.document));
  }

  async listForAllSites(manager = this.dataSource.manager): Promise<(z.output<Schema> & { siteId: string })[]> {
    const rows = await manager.find(this.row, { order: { siteId: 'ASC' } });
    return rows.sort(compareById).map((row) => ({ ...this.schema.parse(row.document), siteId: row.siteId }));
  }

  async find(siteId: string, id: string, manager = this.dataSource.manager): Promise<z.output<Schema> | null> {
    const row = await manager.findOneBy(this.row, { siteId, id });
    return row && this.schema.parse(row.document);
  }

  /** Validates all `inputs`, then upserts them by id. */
  async save(
    siteId: string,
    inputs: z.input<Schema>[],
    manager = this.dataSource.manager,
  ): Promise<z.output<Schema>[]> {
    const documents = inputs.map((input) => parseInput(this.schema, input, this.noun));
    const rows = documents.map((document) => ({ siteId, id: document.id, document }));
    for (let start = 0; start < rows.length; start += UPSERT_BATCH_SIZE) {
      await manager.upsert(this.row, rows.slice(start, start + UPSERT_BATCH_SIZE), ['siteId', 'id']);
    }
    return documents;
  }

  async remove(siteId: string, id: string, manager = this.dataSource.manager): Promise<boolean> {
    return (await manager.delete(this.row, { siteId, id })).affected === 1;
  }
}

// The same order on every database and machine, since the roster's order reaches the solver.
const collator = new Intl.Collator('en', { numeric: true });
const compareById = (left: SiteDocumentRow, right: SiteDocumentRow) => collator.compare(left.id, right.id);

export class RosterRepository extends SiteDocumentRepository<typeof interpreterSchema> {
  constructor(dataSource: DataSource) {
    super(dataSource, InterpreterRow, interpreterSchema, 'interpreter');
  }
}

export class AgencyRepository extends SiteDocumentRepository<typeof agencySchema> {
  constructor(dataSource: DataSource) {
    super(dataSource, AgencyRow, agencySchema, 'agency');
  }
}

export class FeedRepository extends SiteDocumentRepository<typeof feedSchema> {
  constructor(dataSource: DataSource) {
    super(dataSource, FeedRow, feedSchema, 'feed');
  }
}
