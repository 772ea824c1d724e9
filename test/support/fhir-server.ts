import { randomUUID, type KeyObject } from 'node:crypto';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { getStatus, indexSearchParameterBundle, indexStructureDefinitionBundle } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { FhirRouter, makeSimpleRequest, MemoryRepository } from '@medplum/fhir-router';
import { jwtVerify, type JWTVerifyGetKey } from 'jose';

export interface FhirServerOptions {
  /** The one bearer token that is accepted. */
  token?: string;
  /** Asks for SMART Backend Services with this client, which may have only `scopes` if those are given. */
  smart?: { clientId: string; keyId: string; publicKey: KeyObject | JWTVerifyGetKey; scopes?: string[] };
  /** Search parameters answered with 400. */
  refuses?: string[];
  /** Search parameters that are silently ignored. */
  ignores?: string[];
  /** Search parameters that every Appointment and Encounter search must have. */
  requires?: string[];
  /** Gives at most five matches a page, and then no next link or one that answers 404. */
  paging?: 'no-link' | 'dead-link';
  omitsTotal?: boolean;
  /** Carries out a write and then drops the connection. */
  losesAnswers?: boolean;
  /** Answers a request in the server's place by returning true. */
  intercept?: (url: URL, response: ServerResponse, request: IncomingMessage) => boolean | void;
}

let indexed = false;

function indexDefinitions() {
  if (indexed) return;
  for (const name of ['profiles-types', 'profiles-resources'])
    indexStructureDefinitionBundle(readJson(`fhir/r4/${name}.json`));
  indexSearchParameterBundle(readJson('fhir/r4/search-parameters.json'));
  indexed = true;
}

/**
 * Medplum's FHIR router over HTTP on loopback. Medplum stores, reads and searches. Its in-memory repository has no
 * paging links, `_include` or authorisation, so those are added here, along with the faults of real servers.
 */
export class FhirServer {
  readonly requests: { url: URL; authorization?: string }[] = [];
  readonly tokens = new Set<string>();
  private readonly assertionIds = new Set<string>();
  private readonly repository = new MemoryRepository();
  private readonly router = new FhirRouter();
  private server: Server;
  private port = 0;

  private constructor(public options: FhirServerOptions) {}

  static async start(options: FhirServerOptions = {}) {
    indexDefinitions();
    const server = new FhirServer(options);
    await server.listen();
    return server;
  }

  get baseUrl() {
    return `http://127.0.0.1:${this.port}/fhir`;
  }

  /** Creates or replaces resources, each with an id. */
  async put(...resources) {
    for (const resource of resources) await this.repository.updateResource(resource);
  }

  listResources(resourceType) {
    return this.repository.searchResources({ resourceType, count: 1000 });
  }

  async delete(type, id: string) {
    await this.repository.deleteResource(type, id);
  }

  async stop() {
    this.server.closeAllConnections();
    await new Promise((resolve) => this.server.close(resolve));
  }

  /** After `stop`, comes back on the same port with the same resources. */
  async listen() {
    this.server = createServer((request, response) => {
      this.handleRequest(request, response).catch((error) => send(response, 500, buildOperationOutcome(error.message)));
    });
    await new Promise<void>((resolve) => this.server.listen(this.port, '127.0.0.1', resolve));
    this.port = (this.server.address() as AddressInfo).port;
  }

  private async handleRequest(request: IncomingMessage, response: ServerResponse) {
    const url = new URL(request.url, this.baseUrl);
    const { authorization } = request.headers;
    const { token, smart, intercept } = this.options;
    this.requests.push({ url, authorization });
    if (intercept?.(url, response, request)) return;
    const path = url.pathname.replace('/fhir/', '');
    if (path === 'metadata') return send(response, 200, { resourceType: 'CapabilityStatement', fhirVersion: '4.0.1' });
    if (path === '.well-known/smart-configuration')
      return send(response, 200, { token_endpoint: `${this.baseUrl}/token` });
    if (path === 'token') return send(response, ...(await this.issueToken(new URLSearchParams(await text(request)))));
    const bearer = authorization?.replace('Bearer ', '');
    if ((token && bearer !== token) || (smart && !this.tokens.has(bearer)))
      return send(response, 401, buildOperationOutcome('Unauthorized'));
    if (path === 'expired') return send(response, 404, buildOperationOutcome('No such search'));
    if (request.method !== 'GET') {
      const written = await this.route(path, request.method, JSON.parse(await text(request)), request.headers);
      return this.options.losesAnswers ? response.destroy() : send(response, ...written);
    }
    send(response, ...(path.includes('/') ? await this.route(path) : await this.search(path, url)));
  }

  private async route(path: string, method = 'GET', body?, headers?) {
    const request = { ...makeSimpleRequest(method as 'GET', path, body), headers };
    const [result, resource] = await this.router.handleRequest(request, this.repository);
    return [getStatus(result), resource ?? result] as const;
  }

  private async search(type: string, url: URL): Promise<[number, unknown]> {
    const { refuses = [], ignores = [], requires = [], paging, omitsTotal } = this.options;
    const query = new URLSearchParams(url.search);
    const refused = refuses.find((name) => query.has(name));
    if (refused) return [400, buildOperationOutcome(`Unknown search parameter ${refused}`)];
    const missingParameter = type !== 'Patient' && requires.find((name) => !query.has(name));
    if (missingParameter) return [400, buildOperationOutcome(`The parameter ${missingParameter} is required`)];
    for (const name of ignores) query.delete(name);
    const include = query.has('_include');
    query.delete('_include');
    if (paging) query.set('_count', String(Math.min(5, Number(query.get('_count') ?? 5))));
    const [status, bundle] = await this.route(`${type}?${query}`);
    if (status !== 200) return [status, bundle];

    const entry = bundle.entry ?? [];
    const nextOffset = Number(query.get('_offset') ?? 0) + entry.length;
    const next = new URL(url);
    next.searchParams.set('_offset', String(nextOffset));
    if (paging === 'dead-link') next.pathname = '/fhir/expired';
    const link = nextOffset < bundle.total && paging !== 'no-link' ? [{ relation: 'next', url: next.href }] : [];
    for (const reference of new Set<string>(include ? JSON.stringify(entry).match(/(?<=")Patient\/[^"]+/g) : [])) {
      const [found, resource] = await this.route(reference);
      if (found === 200) entry.push({ resource, search: { mode: 'include' } });
    }
    return [200, { ...bundle, link, entry, ...(omitsTotal && { total: undefined }) }];
  }

  private async issueToken(form: URLSearchParams): Promise<[number, unknown]> {
    const { clientId, keyId, publicKey, scopes } = this.options.smart;
    const verified = await jwtVerify(form.get('client_assertion'), publicKey as JWTVerifyGetKey, {
      algorithms: ['RS384', 'ES384'],
      typ: 'JWT',
      issuer: clientId,
      subject: clientId,
      audience: `${this.baseUrl}/token`,
      requiredClaims: ['jti', 'exp'],
    }).catch(() => null);
    const valid =
      verified?.protectedHeader.kid === keyId &&
      verified.payload.exp <= Date.now() / 1000 + 300 &&
      !this.assertionIds.has(verified.payload.jti) &&
      form.get('grant_type') === 'client_credentials' &&
      form.get('client_assertion_type') === 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer' &&
      form.get('scope')?.startsWith('system/');
    if (!valid) return [400, { error: 'invalid_client' }];
    const requestedScopes = form.get('scope').split(' ');
    if (scopes && requestedScopes.some((scope) => !scopes.includes(scope))) return [400, { error: 'invalid_scope' }];
    this.assertionIds.add(verified.payload.jti);
    const token = randomUUID();
    this.tokens.add(token);
    return [200, { access_token: token, token_type: 'bearer', expires_in: 300 }];
  }
}

export function send(response: ServerResponse, status: number, body: unknown, headers = {}) {
  response.writeHead(status, { 'content-type': 'application/fhir+json', ...headers }).end(JSON.stringify(body));
  return true;
}

function buildOperationOutcome(diagnostics: string) {
  return { resourceType: 'OperationOutcome', issue: [{ severity: 'error', code: 'invalid', diagnostics }] };
}
