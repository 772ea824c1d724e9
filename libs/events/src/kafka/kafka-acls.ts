import type { Admin, Kafka } from 'kafkajs';
import { type Environment, SERVICE_NAMES } from '#platform';
import { EVENT_TYPES } from '../schemas/index.js';
import { getTopicName } from './kafka-topics.js';

/** A broker checks ACLs before it looks up the partition, so a request for this one tests them and changes nothing. */
const NO_SUCH_PARTITION = 2 ** 31 - 1;

/**
 * The part of kafkajs's internal cluster API that accepts a nonexistent partition, unlike its producer and consumer.
 */
interface RawCluster {
  connect(): Promise<void>;
  refreshMetadata(): Promise<void>;
  disconnect(): Promise<void>;
  findControllerBroker(): Promise<{
    produce(request: object): Promise<unknown>;
    offsetCommit(request: object): Promise<unknown>;
  }>;
}

/** Returns the ACLs that the account needs and lacks, found by attempting each operation. */
export async function findMissingAcls(kafka: Kafka, admin: Admin, env: Environment): Promise<string[]> {
  const visible = new Set(await admin.listTopics());
  const topics = EVENT_TYPES.map((type) => getTopicName(env, type));
  const groups = SERVICE_NAMES.filter((name) => name !== 'console').map((name) => `${env.KAFKA_PREFIX}.${name}`);
  const create = (topic: string) =>
    admin.createTopics({ validateOnly: true, waitForLeaders: false, topics: [{ topic }] });

  const cluster = createRawCluster(kafka);
  try {
    await cluster.connect();
    await cluster.refreshMetadata();
    const broker = await cluster.findControllerBroker();
    const write = (topic: string) =>
      broker.produce({
        topicData: [{ topic, partitions: [{ partition: NO_SUCH_PARTITION, messages: [{ value: '' }] }] }],
      });
    const read = (groupId: string, topic: string) =>
      broker.offsetCommit({
        groupId,
        groupGenerationId: -1,
        memberId: '',
        topics: [{ topic, partitions: [{ partition: NO_SUCH_PARTITION, offset: '0' }] }],
      });
    const deniedGroups = await findDeniedResources(groups, 'GROUP', (group) => read(group, topics[0]));
    const allowedGroup = groups.find((group) => !deniedGroups.includes(group)) ?? groups[0];
    const deniedByOperation = {
      'Create on the missing topic': await findDeniedResources(
        topics.filter((topic) => !visible.has(topic)),
        'TOPIC',
        create,
      ),
      'Write on the topic': await findDeniedResources(topics, 'TOPIC', write),
      'Read on the topic': await findDeniedResources(topics, 'TOPIC', (topic) => read(allowedGroup, topic)),
      'Read on the group': deniedGroups,
    };
    return Object.entries(deniedByOperation).flatMap(([right, names]) =>
      names.length === 0 ? [] : `${right} ${names[0]}${names.length > 1 ? ` and ${names.length - 1} more` : ''}`,
    );
  } finally {
    await cluster.disconnect();
  }
}

export function isDenied(error: unknown, resource: 'TOPIC' | 'GROUP'): boolean {
  return getErrorTypes(error).includes(`${resource}_AUTHORIZATION_FAILED`);
}

async function findDeniedResources(
  names: string[],
  resource: 'TOPIC' | 'GROUP',
  attempt: (name: string) => Promise<unknown>,
) {
  const deniedNames: string[] = [];
  for (const name of names) {
    await attempt(name).catch((error: unknown) => {
      if (isDenied(error, resource)) deniedNames.push(name);
      else if (!getErrorTypes(error).some((type) => /^UNKNOWN_TOPIC|_AUTHORIZATION_FAILED$/.test(type))) throw error;
    });
  }
  return deniedNames;
}

function getErrorTypes(error: unknown): string[] {
  const { type, errors = [], cause } = error as { type?: string; errors?: unknown[]; cause?: unknown };
  return [...(type ? [type] : []), ...[...errors, ...(cause ? [cause] : [])].flatMap(getErrorTypes)];
}

function createRawCluster(kafka: Kafka): RawCluster {
  const key = Object.getOwnPropertySymbols(kafka).find(({ description }) => description?.endsWith(':createCluster'));
  if (!key) throw new Error('cannot test Kafka ACLs: this kafkajs version has no createCluster symbol');
  const create = (kafka as unknown as Record<symbol, (options: object) => RawCluster>)[key];
  return create({ allowAutoTopicCreation: false });
}
