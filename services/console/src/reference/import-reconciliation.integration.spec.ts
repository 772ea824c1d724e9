import { importHistory, listImports, reconcileImports, removeImport } from '#forecasting-store';
import { Random } from '#statistics';
import { HistoryImportRow } from '#tables/forecasting';
import { type Installation, startInstallation } from '#test/installation';
import { addDays, addMinutes, toInstant, toLocalDate, toLocalTime } from '#time';
import { createSiteRecords } from '../testing/records.js';

const [FIRST_DATE, DAY_COUNT, ZONE] = ['2026-11-01', 40, 'America/Chicago'];
let installation: Installation;

beforeAll(async () => (installation = await startInstallation()));
afterAll(() => installation.stop());

async function openSite(siteId: string) {
  const records = await createSiteRecords(installation, siteId);
  const site = await installation.sites.get(siteId);
  const { dataSource, outbox, clock } = installation;
  const context = { now: clock.now(), actor: 'test', outbox };
  const query = (sql: string) => dataSource.query(sql, [siteId]);
  return {
    query,
    insertCall: (startedAt: Date) =>
      records.insertVisit({
        ...{ date: toLocalDate(startedAt, ZONE), dueAt: startedAt, startedAt, endedAt: addMinutes(startedAt, 10) },
        ...{ status: 'served', confirmed: true, mode: 'phone' },
      }),
    importLog(starts: Date[], vendor?: string, hasClasses = false) {
      const formatRow = (start: Date) =>
        `${toLocalDate(start, ZONE)} ${toLocalTime(start, ZONE)},es,10${hasClasses ? ',emergency' : ''}`;
      const text = [`Date,Language,Minutes${hasClasses ? ',Class' : ''}`, ...starts.map(formatRow)].join('\n');
      return importHistory(dataSource, site, Buffer.from(text), 'log.csv', { ...context, vendor });
    },
    listImports: () => listImports(dataSource.manager, siteId),
    removeImport: (id: string) => dataSource.transaction((manager) => removeImport(manager, site, id, context)),
    reconcileAll: () =>
      dataSource.transaction(async (manager) => {
        const imports = await manager.findBy(HistoryImportRow, { siteId });
        if (imports.length > 0) await reconcileImports(manager, site, imports, context);
      }),
    readState: async () => ({
      rows: await query('SELECT * FROM logged_session WHERE site_id = $1 ORDER BY id'),
      imports: await query('SELECT id, coverage, evidence_hash FROM history_import WHERE site_id = $1 ORDER BY id'),
      counts: await query('SELECT known::text FROM forecast_count known WHERE site_id = $1 ORDER BY 1'),
      observedDates: await query('SELECT date FROM forecast_day WHERE site_id = $1 AND imported ORDER BY date'),
    }),
  };
}

const getMidnight = (day: number) => toInstant(addDays(FIRST_DATE, day), '00:00', ZONE);

test.each([1, 2, 3])('each import and removal leaves what reconciling all dates would, from seed %i', async (seed) => {
  const site = await openSite(`random-${seed}`);
  const random = new Random(seed, 'imports');
  // Sessions cluster at midnight, where a match crosses from the dates of one import to those of the next.
  const starts = Array.from({ length: 4 * DAY_COUNT }, (_, index) =>
    addMinutes(getMidnight(index >> 2), random.int(41) - 20),
  );
  for (const start of starts.filter(() => random.next() < 0.6)) await site.insertCall(start);

  for (let step = 0; step < 20; step++) {
    const imports = await site.listImports();
    if (imports.length > 3 && random.next() < 0.25) await site.removeImport(imports[random.int(imports.length)].id);
    else {
      const firstIndex = random.int(starts.length - 8);
      const logged = starts.slice(firstIndex, firstIndex + 8 + random.int(24));
      const vendor = [undefined, undefined, 'Lingo', 'Verba'][random.int(4)];
      await site.importLog(
        logged.map((start) => addMinutes(start, random.int(13) - 6)),
        vendor,
        !vendor && random.next() < 0.3,
      );
    }
    const state = await site.readState();
    await site.reconcileAll();
    expect(state).toEqual(await site.readState());
  }
});

test('an import leaves distant imports alone, and includes a neighbor whose match has changed', async () => {
  const site = await openSite('distant');
  const getNoon = (day: number) => addMinutes(getMidnight(day), 720);
  for (const firstDay of [0, 10, 20, 30]) await site.importLog([getNoon(firstDay), getNoon(firstDay + 9)], 'Lingo');
  const listMatchedDates = async () =>
    (await site.query('SELECT date FROM logged_session WHERE site_id = $1 AND visit_id IS NOT NULL ORDER BY 1')).map(
      ({ date }) => date,
    );

  await site.insertCall(getNoon(0));
  await site.importLog([getNoon(40)], 'Lingo');
  expect(await listMatchedDates()).toEqual([]);

  await site.insertCall(getNoon(29));
  await site.importLog([getNoon(41)], 'Lingo');
  expect(await listMatchedDates()).toEqual(['2026-11-30']);
});
