// A running synthetic campus hospital of a given size, and the files that its users would have.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { writeRoster } from '#department-files';
import { pollUntil, SERVICE_NAMES, Settings } from '#platform';
import { COMMAND_LINE, createAccessServices } from '#services/console';
import { DispatchLoop } from '#services/dispatcher';
import { FeedImporter } from '#services/ingest';
import {
  CAMPUS_PROFILE,
  findZoneWithLocalHour,
  generateSessionLog,
  generateSyntheticFeed,
  generateVendorBill,
} from '#synthetic';
import { listVisitRecords } from '#tables/dispatcher';
import { addDays, addMinutes, addMonths, getMinutesBetween, toLocalDate, toMonth } from '#time';
import { openRuntime } from '../../dist/services/cli/src/host/runtime.js';
import { ServiceHost } from '../../dist/services/cli/src/host/service-host.js';
import { getCopyId, simulateWeek, storeHistory } from './history.mjs';

/** Commands use the system clock, so the zone puts the hospital in mid-morning. */
const TIME_ZONE = findZoneWithLocalHour(10);
const SETTLE_TIMEOUT_MS = 120_000;
let simulatedWeek;

function scaleProfile(factor) {
  const languages = CAMPUS_PROFILE.languages.map((language) => ({
    ...language,
    arrivalsPerHour: factor * language.arrivalsPerHour,
    bookingsADay: factor * language.bookingsADay,
  }));
  return { ...CAMPUS_PROFILE, languages };
}

/** `copyCount` multiplies the visits and the roster. */
export async function startHospital({ seed, weekCount, copyCount }) {
  const directory = mkdtempSync(join(tmpdir(), 'dragoman-bench-'));
  const env = {
    DRAGOMAN_DATA_DIR: join(directory, 'data'),
    DRAGOMAN_TIMEZONE: TIME_ZONE,
    DRAGOMAN_HTTP_PORT: '0',
    DRAGOMAN_MLLP_PORT: '0',
  };
  const runtime = await openRuntime({ settings: new Settings(env), logLevel: 'error' });
  const hospital = {
    runtime,
    env,
    directory,
    host: null,
    queryValue: async (sql) => Object.values((await runtime.dataSource.query(sql))[0] ?? {})[0],
    /** Waits for the work that the last call left to the services. */
    async settle() {
      await hospital.host.waitUntilIdle(SETTLE_TIMEOUT_MS);
      await pollUntil(
        async () =>
          !(await hospital.queryValue(`SELECT id FROM plan WHERE status = 'queued' UNION ALL SELECT NULL LIMIT 1`)),
        SETTLE_TIMEOUT_MS,
      );
      await hospital.host.get('dispatcher', DispatchLoop).processPending();
    },
    /** Advice and sweeps take minutes of both cores, which would slow every later measurement. */
    async cancelBackgroundJobs() {
      await hospital.host.stop();
      await runtime.dataSource.query('DELETE FROM advice_run; DELETE FROM plan_sweep');
      hospital.host = await ServiceHost.start(runtime, SERVICE_NAMES, { serving: true });
    },
    async stop() {
      await hospital.host?.stop();
      await runtime.close();
      rmSync(directory, { recursive: true });
    },
  };
  try {
    await populateHospital(hospital, seed, weekCount, copyCount);
  } catch (error) {
    await hospital.stop();
    throw error;
  }
  return hospital;
}

async function populateHospital(hospital, seed, weekCount, copyCount) {
  const { runtime } = hospital;
  const { dataSource, sites, clock } = runtime;
  const today = toLocalDate(clock.now(), TIME_ZONE);
  const month = addMonths(toMonth(today), -1);
  Object.assign(hospital, {
    today,
    tomorrow: addDays(today, 1),
    month,
    range: { from: addDays(today, -28), to: today },
  });

  await sites.save({ ...(await sites.get('main')), settings: { ...CAMPUS_PROFILE.settings, solveSeconds: 5 } });
  await runtime.agencies.save('main', CAMPUS_PROFILE.agencies);
  await runtime.roster.save('main', CAMPUS_PROFILE.generateRoster(seed));
  const [site, roster, agencies] = [
    await sites.get('main'),
    await runtime.roster.list('main'),
    await runtime.agencies.list('main'),
  ];
  const usual = { seed, timeZone: TIME_ZONE, facility: 'GENERAL', profile: CAMPUS_PROFILE };
  simulatedWeek ??= await simulateWeek({ hospital: usual, site, roster, agencies }, today);
  const copies = Array.from({ length: copyCount }, (_, copy) =>
    roster.map((person) => ({
      ...person,
      id: getCopyId(person.id, copy),
      name: getCopyId(person.name, copy),
      email: `${copy}${person.email}`,
    })),
  ).flat();
  await runtime.roster.save('main', copies);
  await storeHistory(runtime, simulatedWeek, { weekCount, copyCount, today });
  await dataSource.query('ANALYZE');

  const synthetic = { ...usual, profile: scaleProfile(copyCount) };
  const messages = generateSyntheticFeed(synthetic, today, hospital.tomorrow).filter(({ at }) => at <= clock.now());
  hospital.recordNumber = /^PID\|[^|]*\|[^|]*\|([^^|]+)/m.exec(messages[0].text.replaceAll('\r', '\n'))[1];
  hospital.host = await ServiceHost.start(runtime, SERVICE_NAMES, { serving: true });
  await hospital.host.get('ingest', FeedImporter).importHl7(messages.map(({ text }) => text));
  await hospital.settle();
  await runtime.commands.send('plan.request', 'main', { date: hospital.tomorrow, by: 'bench' });
  await hospital.settle();
  await dataSource.query('ANALYZE');

  // The bill covers one week.
  const vendor = site.settings.vendors[0];
  const calls = (await listVisitRecords(dataSource.manager, 'main', { from: `${month}-01`, to: `${month}-07` }))
    .filter(({ vendorName, startedAt, endedAt }) => vendorName === vendor.name && startedAt && endedAt)
    .map(({ startedAt, endedAt, language, unit }) => ({
      startedAt,
      minutes: getMinutesBetween(startedAt, endedAt),
      language,
      unit,
    }));
  // A log covers the last third of the history.
  const generateLog = (logSeed) =>
    generateSessionLog(
      { ...synthetic, seed: logSeed },
      addDays(today, -Math.round((7 * weekCount) / 3)),
      addDays(today, -1),
    );
  const contents = {
    'log.csv': generateLog(seed),
    'other-log.csv': generateLog(seed + 1),
    'roster.csv': writeRoster(copies, agencies),
    'settings.json': JSON.stringify({ settings: site.settings, agencies }),
    'feed.hl7': generateSyntheticFeed(synthetic, addDays(today, 5), addDays(today, 5))
      .map(({ text }) => text)
      .join('\n'),
    'bill.csv': generateVendorBill(calls, { seed, timeZone: TIME_ZONE, pricePerMinute: vendor.pricePerMinute }).csv,
  };
  hospital.getPath = (name) => join(hospital.directory, name);
  for (const [name, content] of Object.entries(contents)) writeFileSync(hospital.getPath(name), content);

  const createToken = async (role, extra) =>
    (
      await createAccessServices(runtime).tokens.create(COMMAND_LINE, {
        name: `bench ${role}`,
        role,
        siteId: 'main',
        agencyId: null,
        expiresInDays: null,
        ...extra,
      })
    ).secret;
  const createLinkToken = async (kind, subjectId) =>
    (await runtime.links.createUrl(kind, { siteId: 'main', subjectId }, addMinutes(clock.now(), 600)))
      .split('/')
      .at(-1);
  hospital.interpreterId =
    (await hospital.queryValue(
      `SELECT interpreter_id FROM assignment WHERE date = '${today}' AND interpreter_id LIKE 'FT-%' ORDER BY starts_at DESC LIMIT 1`,
    )) ?? roster[0].id;
  hospital.tokens = {
    administrator: await createToken('administrator', { siteId: null }),
    agency: await createToken('agency', { agencyId: agencies[0].id }),
    unit: await createToken('requester', { ward: { unit: 'ED', facility: null, building: null } }),
    wall: await createToken('wall'),
    me: await createLinkToken('interpreter', hospital.interpreterId),
    order: await createLinkToken(
      'order',
      await hospital.queryValue('SELECT id FROM agency_order WHERE agency_id IS NOT NULL ORDER BY date DESC LIMIT 1'),
    ),
  };
}
