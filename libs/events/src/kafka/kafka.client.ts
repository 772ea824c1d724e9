import { Kafka, type KafkaConfig, logLevel, type SASLOptions } from 'kafkajs';
import { AccessTokenCache, type Environment, type Log } from '#platform';
import './kafkajs-patches.js';

function buildSaslOptions(env: Environment): SASLOptions | undefined {
  const {
    KAFKA_SASL_MECHANISM: mechanism,
    KAFKA_SASL_USERNAME: username = '',
    KAFKA_SASL_PASSWORD: password = '',
  } = env;
  if (mechanism !== 'oauthbearer') return mechanism && { mechanism, username, password };
  const { KAFKA_OAUTH_TOKEN_URL: tokenUrl = '', KAFKA_OAUTH_SCOPE: scope } = env;
  const tokens = new AccessTokenCache({ tokenUrl, clientId: username, clientSecret: password, scope });
  const pairs = env.KAFKA_OAUTH_EXTENSIONS.map((pair) => pair.split(/=(.*)/, 2) as [string, string]);
  const extensions = Object.fromEntries(pairs);
  return { mechanism, oauthBearerProvider: async () => ({ value: await tokens.get(), extensions }) };
}

function buildKafkaConfig(env: Environment, log: Log): KafkaConfig {
  const usesTls = env.KAFKA_TLS || env.KAFKA_TLS_CA !== undefined || env.KAFKA_TLS_CERT !== undefined;
  return {
    clientId: env.KAFKA_PREFIX,
    brokers: env.KAFKA_BROKERS ?? [],
    ssl: usesTls && { ca: env.KAFKA_TLS_CA, cert: env.KAFKA_TLS_CERT, key: env.KAFKA_TLS_KEY },
    sasl: buildSaslOptions(env),
    connectionTimeout: 5000,
    // The calling jobs retry indefinitely. Few retries here keep shutdown fast.
    retry: { retries: 3, initialRetryTime: 200, maxRetryTime: 1000 },
    logLevel: logLevel.WARN,
    // kafkajs logs routine rebalances as errors. Callers log the real failures.
    logCreator: () => (entry) => log.debug(`kafkajs: ${entry.log.message}`, { error: entry.log.error }),
  };
}

export function createKafka(env: Environment, log: Log): Kafka {
  return new Kafka(buildKafkaConfig(env, log));
}
