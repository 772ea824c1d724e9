import kafkajs, { type Admin, type Kafka } from 'kafkajs';
import { getErrorMessage } from '#input';
import type { Environment } from '#platform';
import { DAY_MS } from '#time';
import { TOPIC_RETENTION_DAYS } from '../event-retention.js';
import { EVENT_TYPES } from '../schemas/index.js';

const RETENTION_MS = TOPIC_RETENTION_DAYS * DAY_MS;

export function getTopicName(env: Environment, type: string): string {
  return `${env.KAFKA_PREFIX}.${type}`;
}

export async function withAdmin<T>(kafka: Kafka, work: (admin: Admin) => Promise<T>): Promise<T> {
  const admin = kafka.admin();
  try {
    await admin.connect();
    return await work(admin);
  } finally {
    await admin.disconnect();
  }
}

/** Creates the topics that are missing, one for each event type. */
export async function ensureTopics(admin: Admin, env: Environment, types: string[] = EVENT_TYPES): Promise<void> {
  const existing = new Set(await admin.listTopics());
  const missing = types.map((type) => getTopicName(env, type)).filter((topic) => !existing.has(topic));
  if (missing.length === 0) return;
  const replicationFactor = env.KAFKA_REPLICATION_FACTOR ?? Math.min(3, (await admin.describeCluster()).brokers.length);
  const configEntries = [
    { name: 'cleanup.policy', value: 'delete' },
    { name: 'retention.ms', value: String(RETENTION_MS) },
    { name: 'min.insync.replicas', value: String(Math.min(2, Math.max(1, replicationFactor - 1))) },
  ];
  await admin
    .createTopics({
      // kafkajs gives up waiting on a KRaft broker that has not heard of the topic yet. Our callers try again instead.
      waitForLeaders: false,
      timeout: 30_000,
      topics: missing.map((topic) => ({
        topic,
        numPartitions: env.KAFKA_PARTITIONS,
        replicationFactor,
        configEntries,
      })),
    })
    .catch((error: Error & { errors?: unknown[] }) => {
      // kafkajs says only "Topic creation errors".
      throw new Error(`cannot create the topic ${missing[0]}: ${getErrorMessage(error.errors?.[0] ?? error)}`, {
        cause: error,
      });
    });
}

/** Describes the unsupported settings of existing topics. It changes none, since others may manage them. */
export async function findTopicProblems(admin: Admin, env: Environment): Promise<string[]> {
  const existing = new Set(await admin.listTopics());
  const topics = EVENT_TYPES.map((type) => getTopicName(env, type)).filter((topic) => existing.has(topic));
  if (topics.length === 0) return [];
  const configNames = ['cleanup.policy', 'retention.ms', 'compression.type'];
  const { resources } = await admin.describeConfigs({
    includeSynonyms: false,
    resources: topics.map((name) => ({ type: kafkajs.ConfigResourceTypes.TOPIC, name, configNames })),
  });
  return resources.flatMap(({ resourceName, configEntries }) =>
    configEntries
      .filter(({ configName, configValue }) => !isAcceptable(configName, configValue))
      .map(
        ({ configName, configValue }) =>
          `${resourceName} has ${configName}=${configValue}; ${ADVICE_BY_SETTING[configName]}`,
      ),
  );
}

const ADVICE_BY_SETTING: Record<string, string> = {
  'cleanup.policy': 'set it to delete, since compaction drops events',
  'retention.ms': `set it to between 1 and ${2 * TOPIC_RETENTION_DAYS} days`,
  'compression.type': 'set it to producer, uncompressed, gzip or snappy',
};

function isAcceptable(name: string, value: string): boolean {
  if (name === 'cleanup.policy') return value === 'delete';
  if (name === 'retention.ms') return Number(value) >= DAY_MS && Number(value) <= 2 * RETENTION_MS;
  return !['lz4', 'zstd'].includes(value);
}
