/** `npm test` starts a broker and sets this, or says why it could not. */
export const KAFKA_BROKERS = process.env.KAFKA_BROKERS ?? '';

export const describeWithKafka = KAFKA_BROKERS ? describe : describe.skip;

/** Runs the same tests on the embedded transport and on Kafka. Give `env` to the installation. */
export function describeOnEachTransport(title: string, tests: (env: Record<string, string>) => void) {
  describe(`${title}, embedded`, () => tests({}));
  describeWithKafka(`${title}, on Kafka`, () => tests({ KAFKA_BROKERS, KAFKA_PARTITIONS: '2' }));
}

/** For tests that stop or reconfigure a broker, and so start their own. */
export const describeWithOwnBroker = process.env.DRAGOMAN_TEST_OWN_BROKERS ? describe : describe.skip;
