import { z } from 'zod';
import { getErrorMessage } from '#input';

const TIMEOUT_MS = 15_000;
const DEFAULT_LIFETIME_SECONDS = 300;
/** A token is renewed after this fraction of its lifetime. */
const RENEWAL_FRACTION = 0.8;

export interface ClientCredentials {
  tokenUrl: string;
  clientId: string;
  clientSecret: string;
  scope?: string;
}

const grantSchema = z.object({ access_token: z.string().min(1), expires_in: z.coerce.number().optional() });
const errorResponseSchema = z.object({ error: z.string(), error_description: z.string().optional() });

/** Whether a token endpoint rejected the client's authentication. Keycloak reports that as `unauthorized_client`. */
export function isClientRejection(status: number | undefined, errorCode: string | undefined): boolean {
  return status === 401 || errorCode === 'invalid_client' || errorCode === 'unauthorized_client';
}

/** Fetches OAuth 2 tokens by the client credentials grant (RFC 6749, 4.4), and caches each until it nearly expires. */
export class AccessTokenCache {
  private current: { token: Promise<string>; renewAt: number } | null = null;
  /** RFC 6749 requires servers to accept HTTP Basic, but a client may be registered for only one method. */
  private usesBasic = false;

  constructor(private readonly credentials: ClientCredentials) {}

  get(): Promise<string> {
    if (this.current && performance.now() < this.current.renewAt) return this.current.token;
    const requestedAt = performance.now();
    const current = {
      renewAt: Infinity,
      token: this.requestToken().then(
        ({ access_token: token, expires_in: seconds = DEFAULT_LIFETIME_SECONDS }) => {
          current.renewAt = requestedAt + seconds * 1000 * RENEWAL_FRACTION;
          return token;
        },
        (error: unknown): never => {
          current.renewAt = 0;
          throw error;
        },
      ),
    };
    this.current = current;
    return current.token;
  }

  /** Discards the cached token, as after a server has rejected it. */
  evict(): void {
    this.current = null;
  }

  private async requestToken(): Promise<z.infer<typeof grantSchema>> {
    const { status, grant, error } = await this.postGrant(this.usesBasic);
    if (grant) return grant;
    const retried = isClientRejection(status, error?.error) ? await this.postGrant(!this.usesBasic) : null;
    if (retried?.grant) {
      this.usesBasic = !this.usesBasic;
      return retried.grant;
    }
    const reason = error ? `, ${error.error} ${error.error_description?.split(/[\r\n]/)[0] ?? ''}`.trimEnd() : '';
    throw new Error(`no token from ${new URL(this.credentials.tokenUrl).origin}: it answered ${status}${reason}`);
  }

  private async postGrant(usesBasic: boolean) {
    const { tokenUrl, clientId, clientSecret, scope } = this.credentials;
    const basic = btoa(`${encodeURIComponent(clientId)}:${encodeURIComponent(clientSecret)}`);
    const response = await fetch(tokenUrl, {
      method: 'POST',
      headers: usesBasic ? { authorization: `Basic ${basic}` } : {},
      body: new URLSearchParams({
        grant_type: 'client_credentials',
        ...(!usesBasic && { client_id: clientId, client_secret: clientSecret }),
        ...(scope && { scope }),
      }),
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch((error: Error) => {
      throw new Error(`no token from ${new URL(tokenUrl).origin}: ${getErrorMessage(error.cause ?? error)}`);
    });
    const body: unknown = await response.json().catch(() => null);
    const grant = response.ok ? grantSchema.safeParse(body).data : undefined;
    return { status: response.status, grant, error: errorResponseSchema.safeParse(body).data };
  }
}
