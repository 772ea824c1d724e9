import { openReadableDatabase } from '#database';
import { migrations } from '#migrations';
import { Log, Settings, SystemClock } from '#platform';
import { AgencyRepository, referenceEntities, RosterRepository, SiteRepository } from '#reference';

export interface ReferenceData {
  sites: SiteRepository;
  roster: RosterRepository;
  agencies: AgencyRepository;
}

/** Opens the database for a command that only reads reference data. It loads no service's tables or event schemas. */
export async function withReferenceData<T>(work: (data: ReferenceData) => Promise<T>): Promise<T> {
  const settings = new Settings();
  const log = Log.create(settings.env.DRAGOMAN_LOG_LEVEL ?? 'warn');
  const database = await openReadableDatabase(settings, { migrations, entities: referenceEntities }, log);
  const { dataSource } = database;
  try {
    return await work({
      sites: new SiteRepository(dataSource, new SystemClock()),
      roster: new RosterRepository(dataSource),
      agencies: new AgencyRepository(dataSource),
    });
  } finally {
    await database.close();
  }
}
