import { randomUUID } from 'node:crypto';
import { isProtectedUrl, type FhirSource, type SmartSettings } from '../fhir-source.schema.js';
import { asObject, asObjects, asText, type JsonObject } from '../json-access.js';
import { FhirError, hasStatus, toUnreachableError } from './fhir-error.js';
import { readSecret, type SecretStore } from './secret.reader.js';
import { getSigningAlgorithm, parsePrivateKey } from './signing-keys.js';
import { buildSmartScope, type ResourceAccess } from './smart-scopes.js';

export interface SmartAccessToken {
  value: string;
  /** What was granted, which may be less than what was asked for. */
  scope: string;
  renewAt: number;
}

const ASSERTION_TYPE = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer';
/** SMART allows five minutes; less leaves room for a server whose clock is behind. */
const ASSERTION_SECONDS = 240;
const DEFAULT_TOKEN_SECONDS = 300;
const RENEWAL_LIFETIME_FRACTION = 0.8;

/** Gets and renews an access token by SMART Backend Services. It uses the system clock, which the server checks. */
export class SmartAuthorizer {
  private token?: SmartAccessToken;

  constructor(
    private readonly source: FhirSource,
    private readonly smart: SmartSettings,
    private readonly secrets: SecretStore,
    private requiredAccess: readonly ResourceAccess[],
    private readonly readPublic: (path: string, signal?: AbortSignal) => Promise<JsonObject>,
  ) {}

  async getAccessToken(signal?: AbortSignal): Promise<SmartAccessToken> {
    if (!this.token || Date.now() >= this.token.renewAt) this.token = await this.requestToken(signal);
    return this.token;
  }

  invalidateToken(): void {
    this.token = undefined;
  }

  private async requestToken(signal?: AbortSignal): Promise<SmartAccessToken> {
    const scope = this.smart.scope ?? buildSmartScope(this.requiredAccess, this.smart.scopeVersion);
    const tokenUrl = this.smart.tokenUrl ?? (await this.discoverTokenUrl(signal));
    const body = new URLSearchParams({
      grant_type: 'client_credentials',
      scope,
      client_assertion_type: ASSERTION_TYPE,
      client_assertion: await this.signAssertion(tokenUrl),
    });
    const { timeoutSeconds } = this.source;
    const timeout = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
    const response = await fetch(tokenUrl, {
      method: 'POST',
      body,
      headers: { accept: 'application/json' },
      redirect: 'manual',
      signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
    }).catch((error: unknown) => {
      throw toUnreachableError(`The token endpoint ${tokenUrl}`, error, timeoutSeconds);
    });
    const tokenResponse = asObject(await response.json().catch(() => null));
    const value = asText(tokenResponse.access_token);
    if (
      tokenResponse.error === 'invalid_scope' &&
      !this.smart.scope &&
      this.requiredAccess.some(({ optional }) => optional)
    ) {
      this.requiredAccess = this.requiredAccess.filter(({ optional }) => !optional);
      return this.requestToken(signal);
    }
    if (!response.ok || !value) {
      const code = /^\w{1,40}$/.test(asText(tokenResponse.error)) ? `, ${asText(tokenResponse.error)}` : '';
      throw new FhirError(
        `The token endpoint gave no token (HTTP ${response.status}${code}); check the client id, key id, registered public key and scope`,
        { diagnostics: asText(tokenResponse.error_description) },
      );
    }
    const seconds = Number(tokenResponse.expires_in) || DEFAULT_TOKEN_SECONDS;
    return {
      value,
      scope: asText(tokenResponse.scope) || scope,
      renewAt: Date.now() + seconds * 1000 * RENEWAL_LIFETIME_FRACTION,
    };
  }

  private async discoverTokenUrl(signal?: AbortSignal): Promise<string> {
    const readIfAvailable = (path: string): Promise<JsonObject> =>
      this.readPublic(path, signal).catch((error: unknown) => {
        if (hasStatus(error, 200, 400, 401, 403, 404, 405, 406)) return {};
        throw error;
      });
    const url =
      asText((await readIfAvailable('.well-known/smart-configuration')).token_endpoint) ||
      findTokenUrl(await readIfAvailable('metadata'));
    if (!/^https?:/i.test(url) || !URL.canParse(url))
      throw new FhirError('The server names no token endpoint; set auth.tokenUrl');
    if (!this.source.allowHttp && !isProtectedUrl(url))
      throw new FhirError(`The token endpoint ${url} does not use https`);
    return url;
  }

  private async signAssertion(tokenUrl: string): Promise<string> {
    const { clientId, keyId, jwksUrl, privateKeyVariable } = this.smart;
    const key = parsePrivateKey(readSecret(privateKeyVariable, this.secrets));
    const { SignJWT } = await import('jose');
    return new SignJWT({ jti: randomUUID() })
      .setProtectedHeader({ alg: getSigningAlgorithm(key), typ: 'JWT', kid: keyId, ...(jwksUrl && { jku: jwksUrl }) })
      .setIssuer(clientId)
      .setSubject(clientId)
      .setAudience(tokenUrl)
      .setIssuedAt()
      .setExpirationTime(`${ASSERTION_SECONDS}s`)
      .sign(key);
  }
}

/** Servers older than SMART 2 name the endpoint only in their CapabilityStatement. */
function findTokenUrl(capabilities: JsonObject): string {
  const addresses = asObjects(capabilities.rest)
    .flatMap((rest) => asObjects(asObject(rest.security).extension))
    .flatMap((extension) => asObjects(extension.extension));
  return asText(addresses.find(({ url }) => url === 'token')?.valueUri);
}
