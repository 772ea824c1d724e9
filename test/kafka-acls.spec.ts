import { generateKeyPairSync, sign } from 'node:crypto';
import kafkajs from 'kafkajs';
import { Log, Settings } from '#platform';
import { waitUntil } from '#test/wait-until';
import { startInstallation } from '#test/installation';
import { findFreePort } from '#test/scratch';
import { describeWithOwnBroker } from '#test/transports';
import { createKafka } from '../libs/events/src/kafka/kafka.client.js';
import { ensureTopics, withAdmin } from '../libs/events/src/kafka/kafka-topics.js';
import { startBroker } from '../scripts/kafka/broker.js';
import { checkKafka } from '../services/cli/src/doctor/installation-checks.js';
import { buildAlertEvent } from '../services/notifier/src/testing/event-builders.js';
import { startHttpStub } from '../services/notifier/src/testing/http-stub.js';

const log = Log.create('silent');

/** Issues signed tokens to the client `dragoman`, and publishes its key for the broker. */
async function startIdentityProvider() {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const provider = await startHttpStub();
  const encodeJwtPart = (part) => Buffer.from(JSON.stringify(part)).toString('base64url');
  provider.answer = (response) => {
    const { path, body } = provider.requests.at(-1);
    if (path === '/keys')
      return response.end(
        JSON.stringify({ keys: [{ ...publicKey.export({ format: 'jwk' }), kid: '1', alg: 'RS256' }] }),
      );
    if (new URLSearchParams(body).get('client_secret') !== 'synthetic-secret')
      return response.writeHead(401).end(JSON.stringify({ error: 'invalid_client' }));
    const iat = Math.floor(Date.now() / 1000);
    const claims = { sub: 'dragoman', iss: provider.url, aud: 'kafka', iat, exp: iat + 3600 };
    const signed = `${encodeJwtPart({ alg: 'RS256', kid: '1' })}.${encodeJwtPart(claims)}`;
    const token = `${signed}.${sign('sha256', Buffer.from(signed), privateKey).toString('base64url')}`;
    response.end(JSON.stringify({ access_token: token, expires_in: 3600 }));
  };
  return provider;
}

describeWithOwnBroker('Kafka with OAUTHBEARER and ACLs', () => {
  let provider, broker, env, operator;

  beforeAll(async () => {
    provider = await startIdentityProvider();
    const innerPort = await findFreePort();
    const oauth = 'listener.name.client.oauthbearer.sasl';
    const security = 'org.apache.kafka.common.security.oauthbearer';
    broker = await startBroker({
      javaOptions: [`-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=${provider.url}/keys`],
      properties: ({ port, controllerPort }) => ({
        listeners: `CLIENT://127.0.0.1:${port},INNER://127.0.0.1:${innerPort},CONTROLLER://127.0.0.1:${controllerPort}`,
        'inter.broker.listener.name': 'INNER',
        'listener.security.protocol.map': 'CLIENT:SASL_PLAINTEXT,INNER:PLAINTEXT,CONTROLLER:PLAINTEXT',
        'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
        'super.users': 'User:ANONYMOUS',
        'sasl.enabled.mechanisms': 'OAUTHBEARER',
        'sasl.oauthbearer.jwks.endpoint.url': `${provider.url}/keys`,
        'sasl.oauthbearer.expected.audience': 'kafka',
        'sasl.oauthbearer.expected.issuer': provider.url,
        [`${oauth}.server.callback.handler.class`]: `${security}.OAuthBearerValidatorCallbackHandler`,
        [`${oauth}.jaas.config`]: `${security}.OAuthBearerLoginModule required;`,
      }),
    });
    env = {
      KAFKA_BROKERS: broker.address,
      KAFKA_PREFIX: 'dragoman',
      KAFKA_PARTITIONS: '1',
      KAFKA_BYPASS_SECONDS: '3600',
      KAFKA_SASL_MECHANISM: 'OAUTHBEARER',
      KAFKA_SASL_USERNAME: 'dragoman',
      KAFKA_SASL_PASSWORD: 'synthetic-secret',
      KAFKA_OAUTH_TOKEN_URL: `${provider.url}/token`,
    };
    operator = createKafka(new Settings({ KAFKA_BROKERS: `127.0.0.1:${innerPort}` }).env, log);
  });
  afterAll(() => Promise.all([broker?.remove(), provider.stop()]));

  const grant = (resource: string, operation: string, resourceName = 'dragoman.') => {
    const to = { principal: 'User:dragoman', host: '*', permissionType: kafkajs.AclPermissionTypes.ALLOW };
    const on = {
      resourceType: kafkajs.AclResourceTypes[resource],
      resourceName,
      resourcePatternType: kafkajs.ResourcePatternTypes.PREFIXED,
    };
    return withAdmin(operator, (admin) =>
      admin.createAcls({ acl: [{ ...to, ...on, operation: kafkajs.AclOperationTypes[operation] }] }),
    );
  };
  const expectDoctorFinding = (status: string, detail: RegExp, changes = {}) =>
    waitUntil(async () =>
      expect(await checkKafka(new Settings({ ...env, ...changes }), log)).toEqual([
        { check: 'Kafka', status, detail: expect.stringMatching(detail) },
      ]),
    );

  it('has doctor name each right that is missing, and pass with the fewest that work', async () => {
    await expectDoctorFinding('failed', /no token from .* 401, invalid_client/, { KAFKA_SASL_PASSWORD: 'wrong' });
    await expectDoctorFinding(
      'failed',
      /lacks: Create on the missing topic .*; Write on the topic .*; Read on the group/,
    );
    await withAdmin(operator, (admin) => ensureTopics(admin, new Settings(env).env));
    await Promise.all([grant('TOPIC', 'DESCRIBE'), grant('GROUP', 'READ')]);
    await expectDoctorFinding('failed', /lacks: Write on the topic [^;]*; Read on the topic [^;]*$/);
    await Promise.all([grant('TOPIC', 'WRITE'), grant('TOPIC', 'READ')]);
    await expectDoctorFinding('ok', /settings are hidden/);
    const offsets = await withAdmin(operator, (admin) => admin.fetchTopicOffsets('dragoman.alert.changed'));
    expect(offsets).toMatchObject([{ high: '0' }]);

    const installation = await startInstallation({ services: ['notifier'], env });
    try {
      await installation.publish('alert.changed', buildAlertEvent());
      await installation.waitUntilIdle();
    } finally {
      await installation.stop();
    }
  });

  it('has doctor fail while topics cannot be created, and create none itself', async () => {
    const otherPrefix = { KAFKA_PREFIX: 'other' };
    await Promise.all([
      grant('TOPIC', 'WRITE', 'other.'),
      grant('TOPIC', 'READ', 'other.'),
      grant('GROUP', 'READ', 'other.'),
    ]);
    await expectDoctorFinding('failed', /lacks: Create on the missing topic [^;]*$/, otherPrefix);
    await grant('TOPIC', 'CREATE', 'other.');
    await expectDoctorFinding('ok', /brokers in the cluster: 1$/, otherPrefix);
    expect((await withAdmin(operator, (admin) => admin.listTopics())).join()).not.toContain('other.');
  });
});
