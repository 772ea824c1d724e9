import { join } from 'node:path';
import {
  describeClockAnomaly,
  checkMasterKeys,
  MIN_POSTGRES_VERSION,
  checkDiskLow,
  MasterKeys,
  MissingDatabaseError,
  checkStorageWritable,
} from '#database';
import { inspectKafka } from '#events';
import { type Log, SERVICE_NAMES, type Settings, SystemClock } from '#platform';
import { checkMailServer, getSmtpOAuthCredentials, MISSING_SMTP_URL_MESSAGE, SmsChannel } from '#services/notifier';
import { listBacklogs, MAX_APPLY_LAG_MS } from '#tables/ingest';
import { readMailRoute } from '#tables/notifier';
import type { Runtime } from '../host/runtime.js';
import { runCheck, createFailedFinding, type Finding, createOkFinding, createWarningFinding } from './finding.js';

const LAG_WARNING_THRESHOLD = 1000;

export async function checkDatabase({ dataSource, settings, temporaryDatabase }: Runtime): Promise<Finding[]> {
  if (temporaryDatabase === 'empty')
    return [createWarningFinding('Database', new MissingDatabaseError(settings).message)];
  if (temporaryDatabase === 'copy')
    return [createWarningFinding('Database', 'it is from an older version. Migrate it with: dragoman serve')];
  const [server] = await dataSource.query<{ version: string; durable: boolean; encoding: string }[]>(
    `SELECT split_part(current_setting('server_version'), ' ', 1) AS version, current_setting('server_encoding') AS encoding,
            current_setting('fsync') = 'on' AND current_setting('synchronous_commit') <> 'off' AS durable`,
  );
  const where = settings.env.DATABASE_URL ? 'at DATABASE_URL' : `embedded in ${settings.dataDir}`;
  const findings = [createOkFinding('Database', `PostgreSQL ${server.version}, ${where}; the schema is current`)];
  if (parseInt(server.version) < MIN_POSTGRES_VERSION)
    findings.push(
      createWarningFinding('Database', `this version is not supported. Upgrade to ${MIN_POSTGRES_VERSION} or later`),
    );
  if (!server.durable) {
    findings.push(
      createFailedFinding('Database', 'a crash could lose acknowledged messages. Turn on fsync and synchronous_commit'),
    );
  }
  if (server.encoding !== 'UTF8')
    findings.push(createFailedFinding('Database', `its encoding is ${server.encoding}. Create it as UTF8`));
  return findings;
}

export async function checkStorage({ dataSource, settings, clockGuard }: Runtime): Promise<Finding[]> {
  const [fault, lowDiskWarning, clockJump] = [
    await checkStorageWritable(dataSource, settings),
    await checkDiskLow(settings),
    await clockGuard.getAnomaly(),
  ];
  return [
    fault
      ? createFailedFinding('Storage', fault)
      : lowDiskWarning
        ? createWarningFinding('Storage', lowDiskWarning)
        : createOkFinding('Storage', 'the database takes writes'),
    ...(clockJump ? [createFailedFinding('Clock', describeClockAnomaly(clockJump))] : []),
  ];
}

export async function checkKeys({ dataSource, settings }: Runtime): Promise<Finding[]> {
  const fault = await checkMasterKeys(dataSource.manager, settings);
  if (fault) return [createFailedFinding('Keys', fault)];
  const masterKeys = new MasterKeys(settings);
  const exists = (await masterKeys.read()).length > 0;
  return [
    createOkFinding(
      'Keys',
      `${exists ? 'the master key is' : 'a master key will be made'} in ${masterKeys.sourceName}`,
    ),
  ];
}

/** A running server may have SMTP_URL even if this process does not. */
export async function checkMailRoute({ dataSource, settings }: Runtime): Promise<Finding[]> {
  if (settings.env.SMTP_URL) return [];
  const { bySmtp, isServed } = await readMailRoute(dataSource.manager);
  if (isServed)
    return [createWarningFinding('Mail', 'a running server sends it by SMTP. Set SMTP_URL here too, to test that')];
  if (bySmtp) return [createFailedFinding('Mail', MISSING_SMTP_URL_MESSAGE)];
  return [
    createWarningFinding('Mail', `nothing is sent, only written to ${join(settings.dataDir, 'mail')}. Set SMTP_URL`),
  ];
}

export async function checkHeartbeat({ sites, settings }: Runtime): Promise<Finding[]> {
  const url = settings.env.DRAGOMAN_HEARTBEAT_URL;
  if (!url || url.includes('{site}') || (await sites.list()).length === 1) return [];
  return [
    createWarningFinding(
      'Heartbeat',
      'all sites call one URL, so a missed call would go unnoticed. Put {site} in DRAGOMAN_HEARTBEAT_URL',
    ),
  ];
}

export async function checkServices({
  dataSource,
  clock,
  heartbeats,
  progress,
  deadLetters,
}: Runtime): Promise<Finding[]> {
  const alive = (await heartbeats.list()).filter((heartbeat) => heartbeat.alive);
  const down = SERVICE_NAMES.filter((name) => !alive.some(({ service }) => service === name));
  const laggingConsumers = (await progress.getConsumerLag()).filter(({ events }) => events >= LAG_WARNING_THRESHOLD);
  const deadLetterCount = await deadLetters.count();
  const lateBacklogs = (await listBacklogs(dataSource.manager)).filter(
    ({ oldestAt }) => clock.now().getTime() - oldestAt.getTime() > MAX_APPLY_LAG_MS,
  );
  return [
    down.length === 0
      ? createOkFinding('Services', 'all are running')
      : createWarningFinding('Services', `not running: ${down.join(', ')}. Start them with: dragoman serve`),
    ...lateBacklogs.map(({ siteId, messageCount }) =>
      createWarningFinding(
        'Feeds',
        `acknowledged messages of site ${siteId} wait to be applied: ${messageCount}. Start ingest, or read its log`,
      ),
    ),
    ...laggingConsumers.map(({ consumer, events }) =>
      createWarningFinding('Events', `${consumer} has ${events} to handle. Start it, or add a copy`),
    ),
    ...(deadLetterCount > 0
      ? [
          createWarningFinding(
            'Events',
            `${deadLetterCount} are parked as dead letters. Retry or discard them in the console`,
          ),
        ]
      : []),
  ];
}

export function checkKafka({ env }: Settings, log: Log): Promise<Finding[]> {
  return runCheck('Kafka', 'Check KAFKA_BROKERS, KAFKA_TLS and the SASL variables', async () => {
    if (!env.KAFKA_BROKERS)
      return [createOkFinding('Kafka', 'KAFKA_BROKERS is not set, so events go through the database')];
    const { brokers, problems, areSettingsVisible, missingRights } = await inspectKafka(env, log);
    return [
      missingRights.length > 0
        ? createFailedFinding(
            'Kafka',
            `the account lacks: ${missingRights.join('; ')}. Grant these on the prefix ${env.KAFKA_PREFIX}.`,
          )
        : createOkFinding(
            'Kafka',
            `brokers in the cluster: ${brokers}${areSettingsVisible ? '' : "; the topics' settings are hidden from this account"}`,
          ),
      ...problems.map((problem) => createWarningFinding('Kafka', `topic ${problem}`)),
    ];
  });
}

export function checkMail({ env }: Settings): Promise<Finding[]> {
  return runCheck(
    'Mail',
    `Check SMTP_URL and ${env.SMTP_OAUTH_TOKEN_URL ? 'the SMTP_OAUTH_ variables' : 'SMTP_TLS_CA'}`,
    async () => {
      if (!env.SMTP_URL) return [];
      await checkMailServer(env.SMTP_URL, env.SMTP_TLS_CA, getSmtpOAuthCredentials(env));
      return [
        createOkFinding('Mail', 'the server accepts the connection'),
        ...(env.DRAGOMAN_PUBLIC_URL
          ? []
          : [createWarningFinding('Mail', 'links in it open only on this machine. Set DRAGOMAN_PUBLIC_URL')]),
        ...(env.DRAGOMAN_MAIL_FROM.endsWith('.localdomain')
          ? [createWarningFinding('Mail', 'it has no real sender. Set DRAGOMAN_MAIL_FROM')]
          : []),
      ];
    },
  );
}

export async function checkSms(settings: Settings): Promise<Finding[]> {
  if (!settings.env.TWILIO_ACCOUNT_SID) return [];
  const failure = await new SmsChannel(settings, new SystemClock()).probe(new AbortController().signal);
  return [
    failure
      ? createFailedFinding('SMS', `${failure.detail}. Check the TWILIO_ variables and HTTPS_PROXY`)
      : createOkFinding('SMS', 'Twilio accepts the account'),
  ];
}
