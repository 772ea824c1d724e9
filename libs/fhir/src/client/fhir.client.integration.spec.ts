import { generateKeyPairSync } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Settings } from '#platform';
import { FhirServer, send } from '#test/fhir-server';
import { fhirSourceSchema } from '../fhir-source.schema.js';
import { FhirClient } from './fhir.client.js';
import type { ResourceAccess } from './smart-scopes.js';

const TOKEN = { auth: { type: 'token', tokenVariable: 'FHIR_TOKEN' } };
const SMART = { auth: { type: 'smart', clientId: 'dragoman', keyId: 'key-1', privateKeyVariable: 'FHIR_KEY' } };
let server: FhirServer;
let otherServer: FhirServer;

beforeEach(async () => {
  [server, otherServer] = [await FhirServer.start(), await FhirServer.start()];
  await server.put(...['a', 'b', 'c'].map((id) => ({ resourceType: 'Patient', id })));
});
afterEach(() => Promise.all([server.stop(), otherServer.stop()]));

const createClient = (settings = {}, env: Record<string, string> = { FHIR_TOKEN: 'secret' }) =>
  new FhirClient(fhirSourceSchema.parse({ baseUrl: server.baseUrl, ...settings }), new Settings(env));

async function searchIds(client: FhirClient, parameters = []) {
  const ids = [];
  for await (const { resources } of client.search('Patient', [['_count', '2'], ...parameters]))
    ids.push(...resources.map(({ id }) => id));
  return ids;
}

const buildPage = (id: string, next?: string) => ({
  resourceType: 'Bundle',
  entry: [{ resource: { resourceType: 'Patient', id } }],
  link: next && [{ relation: 'next', url: next }],
});

describe('FhirClient', () => {
  it('follows pages and reads by id', async () => {
    const client = createClient();
    expect(await searchIds(client)).toEqual(['a', 'b', 'c']);
    expect([
      (await client.read('Patient', 'b')).id,
      await client.read('Patient', 'z'),
      await client.read('Patient', '..'),
    ]).toEqual(['b', null, null]);
  });

  it.each([
    [
      'RS384 from PEM',
      generateKeyPairSync('rsa', { modulusLength: 2048 }),
      (key) => key.export({ type: 'pkcs1', format: 'pem' }),
    ],
    [
      'ES384 from JWK',
      generateKeyPairSync('ec', { namedCurve: 'P-384' }),
      (key) => JSON.stringify(key.export({ format: 'jwk' })),
    ],
  ])('signs in with %s, keeps the token, and renews a revoked one', async (_name, { publicKey, privateKey }, write) => {
    server.options.smart = { clientId: 'dragoman', keyId: 'key-1', publicKey };
    const client = createClient(SMART, { FHIR_KEY: write(privateKey) });
    expect(await searchIds(client)).toHaveLength(3);
    expect(server.tokens.size).toBe(1);
    server.tokens.clear();
    expect(await searchIds(client)).toHaveLength(3);
    server.options.smart.keyId = 'key-2';
    server.tokens.clear();
    await expect(searchIds(client)).rejects.toThrow('HTTP 400, invalid_client');
  });

  it.each([
    [{}, ['system/Patient.read'], ['Location']],
    [{ scopeVersion: 'v2' }, ['system/Patient.rs', 'system/Location.r'], []],
    [{ scope: 'system/*.read' }, ['system/*.read'], []],
    [{ scope: 'system/Patient.r' }, ['system/Patient.r'], ['Patient', 'Location']],
  ])('with %j gets a token from a server that allows %j, and knows what it lacks', async (auth, scopes, unmet) => {
    const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-384' });
    server.options.smart = { clientId: 'dragoman', keyId: 'key-1', publicKey, scopes };
    const source = fhirSourceSchema.parse({ baseUrl: server.baseUrl, auth: { ...SMART.auth, ...auth } });
    const needs: ResourceAccess[] = [
      { type: 'Patient', letters: 'rs' },
      { type: 'Location', letters: 'r', optional: true },
    ];
    const secrets = new Settings({ FHIR_KEY: JSON.stringify(privateKey.export({ format: 'jwk' })) });
    const client = new FhirClient(source, secrets, needs);
    expect((await client.findMissingAccess()).map(({ type }) => type)).toEqual(unmet);
  });

  it('reads a token file anew for each request', async () => {
    const secretDirectory = await mkdtemp(join(tmpdir(), 'fhir-'));
    const client = createClient(TOKEN, { FHIR_TOKEN_FILE: join(secretDirectory, 'ehr') });
    await expect(searchIds(client)).rejects.toThrow('FHIR_TOKEN_FILE names a file that cannot be read');
    for (const token of ['one', 'two']) {
      server.options.token = token;
      await writeFile(join(secretDirectory, 'ehr'), `${token}\r\n`);
      expect(await searchIds(client)).toHaveLength(3);
    }
    await rm(secretDirectory, { recursive: true });
  });

  it('asks its own server for a next link that names another, and follows only its own redirects', async () => {
    server.options.intercept = ({ pathname }, response) => {
      if (pathname === '/fhir/Patient') return send(response, 200, buildPage('a', `${otherServer.baseUrl}/old`));
      if (pathname === '/fhir/old') return send(response, 302, {}, { location: '/fhir/new' });
      if (pathname === '/fhir/new') return send(response, 200, buildPage('b'));
      return send(response, 307, {}, { location: `${otherServer.baseUrl}/Patient/a` });
    };
    expect(await searchIds(createClient(TOKEN))).toEqual(['a', 'b']);
    await expect(createClient(TOKEN).read('Patient', 'a')).rejects.toThrow('not the configured origin');
    expect(otherServer.requests).toEqual([]);
    expect(server.requests.map(({ authorization }) => authorization)).toEqual(Array(4).fill('Bearer secret'));
  });

  it('waits out a short Retry-After and hands a long one to its caller', async () => {
    const times = [];
    server.options.intercept = (_url, response) =>
      times.push(performance.now()) === 1 && send(response, 429, {}, { 'retry-after': '1' });
    expect(await searchIds(createClient())).toHaveLength(3);
    expect(times[1] - times[0]).toBeGreaterThan(950);
    const headers = { date: 'Mon, 04 Jan 2027 10:00:00 GMT', 'retry-after': 'Mon, 04 Jan 2027 10:05:00 GMT' };
    server.options.intercept = (_url, response) => send(response, 429, {}, headers);
    await expect(searchIds(createClient())).rejects.toMatchObject({ status: 429, retryAfterMs: 300_000 });
  });

  it.each([
    ['a link to the same page', (url, response) => send(response, 200, buildPage('a', url.href)), 'loop'],
    ['new links to the same content', (url, response) => send(response, 200, buildPage('a', `${url.href}1`)), 'loop'],
    ['a sign-in page', (_url, response) => !!response.end('<html>'), 'only JSON is read'],
    ['an empty answer', (_url, response) => !!response.end(), 'not answered with a Bundle'],
    ['a dropped connection', (_url, response) => !!response.destroy(), 'cannot be reached'],
  ])('fails on %s', async (_name, intercept, message) => {
    server.options.intercept = intercept;
    await expect(searchIds(createClient())).rejects.toThrow(message);
  });

  it('gives up on a silent server', async () => {
    server.options.intercept = () => true;
    await expect(searchIds(createClient({ timeoutSeconds: 0.1 }))).rejects.toThrow('did not answer within 0.1 s');
  });

  it("keeps the query and the server's words out of the message", async () => {
    const issue = [{ severity: 'error', diagnostics: 'No MRN 12345' }];
    server.options.intercept = (_url, response) => send(response, 400, { resourceType: 'OperationOutcome', issue });
    await expect(searchIds(createClient(), [['identifier', '12345']])).rejects.toMatchObject({
      message: 'The server answered HTTP 400 for Patient',
      diagnostics: 'No MRN 12345',
    });
  });
});

describe('fhirSourceSchema', () => {
  it.each([
    [{ baseUrl: 'http://ehr.example.org/fhir' }, 'must use https'],
    [{ baseUrl: 'ehr.example.org' }, 'http or https'],
    [{ baseUrl: 'https://me:pw@ehr.example.org' }, 'user name'],
    [{ auth: { type: 'token', tokenVariable: 'abc' } }, 'never the secret itself'],
    [{ auth: { type: 'token', tokenVariable: 'DATABASE_URL' } }, 'FHIR_'],
  ])('refuses %j', (settings, message) => {
    const { error } = fhirSourceSchema.safeParse({ baseUrl: 'https://ehr.example.org/fhir', ...settings });
    expect(error.issues[0].message).toContain(message);
  });
});
