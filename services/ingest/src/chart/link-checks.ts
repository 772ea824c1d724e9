import { In, type DataSource } from 'typeorm';
import type { Keyring } from '#database';
import { FhirClient, asObjects } from '#fhir';
import type { Clock, Settings } from '#platform';
import type { ChartReceiver, FeedRepository, SiteRepository } from '#reference';
import { ChartEntryRow, FeedStatusRow } from '#tables/ingest';
import { FeedDirectory } from '../feeds/feed-directory.js';
import { checkFhirFeed, checkScopes, runCheck, type FhirFinding, type CheckResult } from '../fhir/connection-check.js';
import { SourceMessages } from '../fhir/source-messages.js';
import { isWriteBackFeed, type WriteBackFeed } from './chart.types.js';
import { searchObservations, WRITE_ACCESS } from './fhir-writer.js';
import { connectToReceiver } from './mllp-sender.js';

interface LinkCheckDependencies {
  dataSource: DataSource;
  keyring: Keyring;
  feeds: FeedRepository;
  sites: SiteRepository;
  settings: Settings;
  clock: Clock;
}

/** Tries each FHIR server and each chart that a site's feeds name. It writes nothing to any of them. */
export async function checkEhrLinks(dependencies: LinkCheckDependencies, siteId: string): Promise<FhirFinding[]> {
  const { dataSource, keyring, settings, clock } = dependencies;
  const directory = new FeedDirectory(dependencies.feeds, dependencies.sites);
  const feeds = (await directory.loadFeeds()).filter((feed) => feed.siteId === siteId && feed.enabled);
  const findings: FhirFinding[] = [];
  const addFindings = (check: string, found: FhirFinding[]) =>
    findings.push(...found.map((result) => ({ ...result, check, detail: `${result.check}: ${result.detail}` })));

  for (const feed of feeds) {
    if (feed.kind !== 'fhir' || !feed.fhir) continue;
    const recordNumbers = await new SourceMessages(dataSource, keyring, directory).findRecentRecordNumbers(siteId);
    const context = { settings: feed.settings, recordNumbers };
    addFindings(`FHIR (${siteId}, ${feed.id})`, await checkFhirFeed(feed.fhir, settings, clock.now(), context));
  }
  if (findings.length === 0) findings.push({ check: `FHIR (${siteId})`, status: 'ok', detail: 'no feed is set up' });

  const writers = feeds.filter(isWriteBackFeed);
  for (const feed of writers) addFindings(`Write-back (${siteId}, ${feed.id})`, await checkChart(feed, settings));
  if (writers.length > 0)
    addFindings(`Write-back (${siteId})`, [
      await runCheck('feeds', () =>
        checkCoverage(
          dataSource,
          writers,
          feeds.map(({ id }) => id),
        ),
      ),
      await runCheck('entries', () => checkEntries(dataSource, siteId)),
    ]);
  return findings;
}

async function checkChart(
  { writeBack: { receiver }, fhir }: WriteBackFeed,
  settings: Settings,
): Promise<FhirFinding[]> {
  if (receiver) return [await runCheck('receiver', () => checkReceiver(receiver))];
  if (!fhir) return [];
  const client = new FhirClient(fhir, settings, WRITE_ACCESS);
  const scopes = fhir.auth.type === 'smart' ? [await runCheck('scopes', () => checkScopes(client, fhir))] : [];
  return [...scopes, await runCheck('Observation', () => checkObservations(client))];
}

async function checkReceiver(receiver: ChartReceiver): Promise<CheckResult> {
  try {
    (await connectToReceiver(receiver)).destroy();
  } catch (error) {
    return ['failed', (error as Error).message];
  }
  const tlsDescription = receiver.tls ? 'with TLS' : 'without TLS';
  return ['ok', `${receiver.host}:${receiver.port} takes a connection ${tlsDescription}; no message was sent`];
}

async function checkObservations(client: FhirClient): Promise<CheckResult> {
  const resources = asObjects((await client.fetchCapabilities()).rest).flatMap(({ resource }) => asObjects(resource));
  const interactions = asObjects(resources.find(({ type }) => type === 'Observation')?.interaction).map(
    ({ code }) => code,
  );
  const isUnsupported = (interaction: string) => resources.length > 0 && !interactions.includes(interaction);
  if (isUnsupported('create')) return ['failed', 'the server does not offer to create them. Write back by HL7'];
  if (isUnsupported('update')) return ['warning', 'the server does not offer to update them, so corrections will fail'];
  return (await searchObservations(client, 'connection-check'))
    ? ['ok', 'they can be searched by identifier; none was written']
    : ['warning', 'they cannot be searched by identifier, so a write that gets no answer waits for a person'];
}

async function checkCoverage(
  dataSource: DataSource,
  writers: WriteBackFeed[],
  feedIds: string[],
): Promise<CheckResult> {
  const covered = writers.flatMap(({ id, writeBack }) => [id, ...writeBack.alsoFor]);
  const unknown = covered.filter((id) => !feedIds.includes(id));
  if (unknown.length > 0) return ['warning', `alsoFor names ${unknown.join(', ')}, and no such feed is on`];
  const live = await dataSource.manager.findBy(FeedStatusRow, { siteId: writers[0].siteId, feedId: In(feedIds) });
  const uncovered = live.filter(
    (feed) => (feed.carriesVisits || feed.carriesAppointments) && !covered.includes(feed.feedId),
  );
  return uncovered.length === 0
    ? ['ok', 'every feed that has brought visits is written back']
    : ['warning', `visits from ${uncovered.map(({ feedId }) => feedId).join(', ')} are not written back; see alsoFor`];
}

async function checkEntries({ manager }: DataSource, siteId: string): Promise<CheckResult> {
  const countEntries = (status: ChartEntryRow['status']) => manager.countBy(ChartEntryRow, { siteId, status });
  const [sent, pending, failed] = [
    await countEntries('sent'),
    await countEntries('pending'),
    await countEntries('failed'),
  ];
  const counts = `${sent} written, ${pending} waiting, ${failed} failed`;
  if (failed > 0) return ['failed', `${counts}. The console's Deliveries page says why`];
  return sent > 0 ? ['ok', counts] : ['warning', `${counts}; not proven until the chart has taken one`];
}
