import { randomBytes, randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { EventPattern, Payload } from '@nestjs/microservices';
import { CompressionTypes, Partitioners } from 'kafkajs';
import { Log, Settings } from '#platform';
import { createCertificates } from '#test/certificates';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { createTempDirectory, findFreePort } from '#test/scratch';
import { describeWithKafka, describeWithOwnBroker, KAFKA_BROKERS } from '#test/transports';
import { EventHandlers } from '#events/nest';
import { createKafka } from '../libs/events/src/kafka/kafka.client.js';
import { findTopicProblems, withAdmin } from '../libs/events/src/kafka/kafka-topics.js';
import { startBroker } from '../scripts/kafka/broker.js';

let handled: string[] = [];

@EventHandlers()
class CountingHandlers {
  @EventPattern('forecast.refresh')
  recordEvent(@Payload() event) {
    handled.push(event.data.date);
  }
}

@Module({ controllers: [CountingHandlers] })
class CountingModule {}

let installation: Installation;
const start = async (env) =>
  (installation = await startInstallation({
    services: ['forecasting'],
    definitions: { forecasting: { module: CountingModule } },
    env: { KAFKA_PARTITIONS: '1', KAFKA_BYPASS_SECONDS: '3600', ...env },
  }));
const createKafkaClient = (env) => createKafka(new Settings(env).env, Log.create('silent'));

beforeEach(() => (handled = []));
afterEach(() => installation.stop());

describeWithKafka('Kafka', () => {
  it('reads past rubbish, an unknown version and a Snappy batch from another producer', async () => {
    await start({ KAFKA_BROKERS });
    await installation.publish('forecast.refresh', { date: '2027-01-01' });
    await waitUntil(() => expect(handled).toEqual(['2027-01-01']));
    const [event] = await installation.getPublishedEvents('forecast.refresh');
    const values = [
      null,
      Buffer.from([0, 255, 1]),
      JSON.stringify({ ...event, id: randomUUID(), dataversion: 2 }),
      JSON.stringify(event),
      JSON.stringify({ ...event, id: randomUUID(), data: { date: '2027-01-02' } }),
    ];
    const producer = createKafkaClient(installation.env).producer({
      createPartitioner: Partitioners.DefaultPartitioner,
    });
    await producer.connect();
    const topic = `${installation.env.KAFKA_PREFIX}.forecast.refresh`;
    await producer.send({ topic, compression: CompressionTypes.Snappy, messages: values.map((value) => ({ value })) });
    await producer.disconnect();
    await waitUntil(() => expect(handled).toEqual(['2027-01-01', '2027-01-02']));
    expect(await installation.deadLetters.count()).toBe(3);
  });

  it('creates missing topics with its settings, and reports an existing one that would lose events', async () => {
    const env = { KAFKA_BROKERS, KAFKA_PREFIX: `test-${randomBytes(4).toString('hex')}` };
    const topic = `${env.KAFKA_PREFIX}.plan.approved`;
    const getTopicProblems = () =>
      withAdmin(createKafkaClient(env), (admin) => findTopicProblems(admin, new Settings(env).env));
    const topics = [{ topic, configEntries: [{ name: 'cleanup.policy', value: 'compact' }] }];
    await withAdmin(createKafkaClient(env), (admin) => admin.createTopics({ waitForLeaders: false, topics }));
    await waitUntil(async () => expect(await getTopicProblems()).toHaveLength(1));
    await start(env);
    await installation.publish('forecast.refresh', { date: '2027-01-01' });
    await installation.waitUntilIdle();
    expect(await getTopicProblems()).toEqual([
      `${topic} has cleanup.policy=compact; set it to delete, since compaction drops events`,
    ]);
    expect(installation.logLines.join('')).toContain('cleanup.policy=compact');
  });
});

describe('without its broker', () => {
  it('starts, shows the backlog, and in time takes the events from the outbox', async () => {
    await start({ KAFKA_BROKERS: `127.0.0.1:${await findFreePort()}`, KAFKA_BYPASS_SECONDS: '1' });
    await installation.publish('forecast.refresh', { date: '2027-01-01' });
    await installation.waitUntilIdle();
    expect(handled).toEqual(['2027-01-01']);
    expect(await (await fetch(`${installation.url}/metrics`)).text()).toMatch(/^dragoman_outbox_backlog 1$/m);
    expect((await fetch(`${installation.url}/health/ready`)).status).toBe(200);
    expect(await installation.progress.getOldestUnrelayedTime()).toEqual(installation.clock.now());
  });
});

describeWithOwnBroker('Kafka with TLS and SASL', () => {
  it('delivers with the right authority and password, and connects with no other', async () => {
    const scratch = createTempDirectory();
    const certificates = createCertificates(scratch.path);
    const keystore = join(scratch.path, 'keystore.pem');
    writeFileSync(keystore, readFileSync(certificates.key, 'utf8') + readFileSync(certificates.cert, 'utf8'));
    const passwordFile = join(scratch.path, 'password');
    writeFileSync(passwordFile, 'synthetic-secret\n');
    const broker = await startBroker({
      formatOptions: ['--add-scram', 'SCRAM-SHA-512=[name=dragoman,password=synthetic-secret]'],
      properties: {
        'listener.security.protocol.map': 'CLIENT:SASL_SSL,CONTROLLER:PLAINTEXT',
        'sasl.enabled.mechanisms': 'SCRAM-SHA-512',
        'sasl.mechanism.inter.broker.protocol': 'SCRAM-SHA-512',
        'listener.name.client.scram-sha-512.sasl.jaas.config':
          'org.apache.kafka.common.security.scram.ScramLoginModule required username="dragoman" password="synthetic-secret";',
        'ssl.keystore.type': 'PEM',
        'ssl.keystore.location': keystore,
        'ssl.truststore.type': 'PEM',
        'ssl.truststore.location': certificates.authority,
      },
    });
    try {
      const env = {
        KAFKA_BROKERS: broker.address,
        KAFKA_TLS_CA_FILE: certificates.authority,
        KAFKA_SASL_MECHANISM: 'SCRAM-SHA-512',
        KAFKA_SASL_USERNAME: 'dragoman',
        KAFKA_SASL_PASSWORD_FILE: passwordFile,
      };
      await start(env);
      await installation.publish('forecast.refresh', { date: '2027-01-01' });
      await installation.waitUntilIdle();
      expect(handled).toEqual(['2027-01-01']);
      const listTopics = (changes) =>
        withAdmin(createKafkaClient({ ...env, ...changes }), (admin) => admin.listTopics());
      await expect(listTopics({ KAFKA_SASL_PASSWORD_FILE: '', KAFKA_SASL_PASSWORD: 'wrong' })).rejects.toThrow(
        /authentication failed/i,
      );
      await expect(listTopics({ KAFKA_TLS_CA_FILE: '', KAFKA_TLS: 'true' })).rejects.toThrow(/certificate/);
      await installation.host.stop();
    } finally {
      await broker.remove();
      scratch.remove();
    }
  });
});
