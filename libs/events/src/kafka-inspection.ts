import type { Environment, Log } from '#platform';

export interface KafkaInspection {
  brokers: number;
  /** Topic settings that Dragoman does not support. */
  problems: string[];
  /** False for an account that may use its topics but not read their settings. */
  areSettingsVisible: boolean;
  missingRights: string[];
}

/** Connects to the brokers, tests the account's ACLs and reads the topics' settings. It changes nothing. */
export async function inspectKafka(env: Environment, log: Log): Promise<KafkaInspection> {
  const { createKafka } = await import('./kafka/kafka.client.js');
  const { findTopicProblems, withAdmin } = await import('./kafka/kafka-topics.js');
  const { isDenied, findMissingAcls } = await import('./kafka/kafka-acls.js');
  const kafka = createKafka(env, log);
  return withAdmin(kafka, async (admin) => {
    const problems = await findTopicProblems(admin, env).catch((error: unknown) => {
      if (isDenied(error, 'TOPIC')) return null;
      throw error;
    });
    return {
      brokers: (await admin.describeCluster()).brokers.length,
      problems: problems ?? [],
      areSettingsVisible: problems !== null,
      missingRights: await findMissingAcls(kafka, admin, env),
    };
  });
}
