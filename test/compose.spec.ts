import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MIN_POSTGRES_VERSION } from '#database';
import { environmentSchema, SERVICE_NAMES } from '#platform';
import { ROOT } from '#test/cli';
import { compose, readDefaultVariables } from '../scripts/cluster.js';

const read = (file: string) => readFileSync(join(ROOT, file), 'utf8');
const variables = Object.keys(environmentSchema.shape);

describe('docker-compose.yml', () => {
  it.each(SERVICE_NAMES)('runs %s with variables that exist and the secrets that they name', (name) => {
    const { command, environment, secrets, healthcheck } = compose.services[name];
    expect(command).toEqual(['serve', name]);
    expect(healthcheck.test.join(' ')).toContain('/health/ready');
    for (const variable of Object.keys({ ...readDefaultVariables(name), ...environment }))
      expect(variables).toContain(variable.replace(/_FILE$/, ''));
    const files = Object.keys(environment).filter((variable) => variable.endsWith('_FILE'));
    expect(files.map((variable) => environment[variable])).toEqual(secrets.map((secret) => `/run/secrets/${secret}`));
  });

  it('passes single sign-on to the console, and any other variable through a file of the service', () => {
    const signIn = variables.filter((variable) => variable.includes('_OIDC_'));
    expect(Object.keys(readDefaultVariables('console'))).toEqual(expect.arrayContaining(signIn));
    for (const name of SERVICE_NAMES)
      expect(compose.services[name].env_file).toContainEqual({ path: `deploy/secrets/${name}.env`, required: false });
  });

  it.each(SERVICE_NAMES)("lets the operator's files override every default of %s", (name) => {
    const { environment, env_file: files } = compose.services[name];
    expect(Object.keys(environment).filter((variable) => !variable.endsWith('_FILE'))).toEqual([]);
    expect(files.slice(-2).map(({ path }) => path)).toEqual(['deploy/secrets/all.env', `deploy/secrets/${name}.env`]);
  });

  it('lets no two builds share a tag, and runs the servers that the tests run', () => {
    const tags = SERVICE_NAMES.flatMap((name) => (compose.services[name].build && compose.services[name].image) || []);
    expect(tags).toEqual([...new Set(tags)]);
    const [, kafka] = /kafka_[\d.]+<\/artifactId>\s*<version>(.*)</.exec(read('scripts/kafka/pom.xml'));
    expect(compose.services.kafka.image).toBe(`apache/kafka:${kafka}`);
    expect(Number(compose.services.postgres.image.split(':')[1])).toBeGreaterThanOrEqual(MIN_POSTGRES_VERSION);
    expect(read('docs/deployment.md')).toContain(`PostgreSQL ${MIN_POSTGRES_VERSION} or later`);
  });

  it('starts no mail catcher by default, so that an unsent order never counts as sent', () => {
    expect(compose.services.mail.profiles).toEqual(['trial']);
  });

  it('publishes ports on loopback only, and runs the image as an ordinary user', () => {
    const ports = Object.keys(compose.services).flatMap((name) => compose.services[name].ports ?? []);
    expect(ports.length).toBeGreaterThan(2);
    expect(ports.filter((port) => !port.startsWith('127.0.0.1:'))).toEqual([]);
    expect(read('Dockerfile').split('FROM ').at(-1)).toMatch(/^USER node$/m);
  });
});
