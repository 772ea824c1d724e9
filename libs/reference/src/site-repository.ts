import type { DataSource, EntityManager } from 'typeorm';
import { InputError } from '#input';
import type { Clock } from '#platform';
import { getSystemTimeZone } from '#time';
import { AgencyRow, SiteRow } from './reference-entities.js';
import {
  agencySchema,
  DEFAULT_AGENCY_ID,
  DEFAULT_SITE_ID,
  type Site,
  type SiteInput,
  siteSchema,
  siteSettingsSchema,
} from './schemas/index.js';
import { parseInput } from './parse-input.js';

export type StoredSite = Site & { createdAt: Date };

/** The hospitals of this installation. Inside a transaction, pass its manager. */
export class SiteRepository {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
  ) {}

  async list(manager = this.dataSource.manager): Promise<StoredSite[]> {
    return (await manager.find(SiteRow, { order: { id: 'ASC' } })).map(withDefaults);
  }

  async find(id: string, manager = this.dataSource.manager): Promise<StoredSite | null> {
    const row = await manager.findOneBy(SiteRow, { id });
    return row && withDefaults(row);
  }

  async get(id: string, manager = this.dataSource.manager): Promise<StoredSite> {
    const site = await this.find(id, manager);
    if (site) return site;
    const siteIds = (await this.list(manager)).map((storedSite) => storedSite.id).join(', ');
    throw new InputError(`there is no site ${JSON.stringify(id)}; the sites are: ${siteIds}`);
  }

  async save(input: SiteInput, manager = this.dataSource.manager): Promise<StoredSite> {
    const { id, name, timeZone, settings } = input;
    const site = parseInput(siteSchema, { id, name, timeZone, settings }, 'site');
    await this.insertIfNew(site, manager);
    await manager.update(SiteRow, { id: site.id }, site);
    return this.get(site.id, manager);
  }

  /** Makes sure that the default site exists. A configured zone wins over the stored one; the machine's does not. */
  async ensureDefault(configuredZone: string | undefined): Promise<void> {
    const timeZone = configuredZone ?? getSystemTimeZone();
    await this.dataSource.transaction(async (manager) => {
      await this.insertIfNew(siteSchema.parse({ id: DEFAULT_SITE_ID, name: 'Main hospital', timeZone }), manager);
      if (configuredZone) await manager.update(SiteRow, { id: DEFAULT_SITE_ID }, { timeZone });
    });
  }

  private async insertIfNew(site: Site, manager: EntityManager): Promise<void> {
    const row = { ...site, createdAt: this.clock.now() };
    await manager.createQueryBuilder().insert().into(SiteRow).values(row).orIgnore().execute();
    const document = agencySchema.parse({ id: DEFAULT_AGENCY_ID, name: 'Interpreting agency' });
    const agency = { siteId: site.id, id: document.id, document };
    await manager.createQueryBuilder().insert().into(AgencyRow).values(agency).orIgnore().execute();
  }
}

/** Settings that a later version adds take their defaults. */
function withDefaults(row: SiteRow): StoredSite {
  return { ...row, settings: siteSettingsSchema.parse(row.settings) };
}
