import { Injectable } from '@nestjs/common';
import type { Request, Response } from 'express';
import type * as OpenIdClient from 'openid-client';
import type { ClientAuth, Configuration } from 'openid-client';
import { getErrorMessage } from '#input';
import { isClientRejection, Log, Settings } from '#platform';
import { MINUTE_MS } from '#time';
import { ApiError } from '../http/api-error.js';
import { type Claims, hasGroupsOverage, readGroups } from './provider-claims.js';
import { hashSecret, generateSecret } from './secrets.js';
import { readCookie, getSessionCookieOptions } from './session-cookie.js';

const ATTEMPT_COOKIE = 'dragoman_sign_on';
const ATTEMPT_TTL_MS = 15 * MINUTE_MS;
const REQUEST_TIMEOUT_SECONDS = 10;

interface HttpExchange {
  request: Request;
  response: Response;
}

/** All three values derive from one cookie, so any console instance can complete the flow. */
const deriveChecks = (attemptSecret: string) => ({
  expectedState: hashSecret(`state:${attemptSecret}`),
  expectedNonce: hashSecret(`nonce:${attemptSecret}`),
  pkceCodeVerifier: hashSecret(`verifier:${attemptSecret}`),
});

/** The settings allow plain http on loopback only. */
const listExtensions = (client: typeof OpenIdClient, issuer: string) => [
  client.enableNonRepudiationChecks,
  ...(new URL(issuer).protocol === 'http:' ? [client.allowInsecureRequests] : []),
];

/** OpenID Connect's code flow with PKCE. The provider is first called when someone signs in, never at start-up. */
@Injectable()
export class IdentityProvider {
  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  get isSetUp(): boolean {
    return this.settings.env.DRAGOMAN_OIDC_ISSUER !== undefined;
  }

  /** Returns the authorization URL to redirect the browser to. */
  async beginSignIn({ request, response }: HttpExchange, forceLogin: boolean): Promise<string> {
    const { client, configuration } = await this.discoverConfiguration();
    const attemptSecret = generateSecret();
    const checks = deriveChecks(attemptSecret);
    response.cookie(ATTEMPT_COOKIE, attemptSecret, {
      ...getSessionCookieOptions(request, this.settings),
      maxAge: ATTEMPT_TTL_MS,
    });
    return client.buildAuthorizationUrl(configuration, {
      redirect_uri: this.redirectUri,
      scope: [...new Set(['openid', ...this.settings.env.DRAGOMAN_OIDC_SCOPES.split(/[\s,]+/)])].join(' '),
      state: checks.expectedState,
      nonce: checks.expectedNonce,
      code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
      code_challenge_method: 'S256',
      ...(forceLogin && { prompt: 'login' }),
    }).href;
  }

  /** Exchanges the authorization code in `answer`, and returns the user's claims, with `requiredClaim` if possible. */
  async finishSignIn(
    { request, response }: HttpExchange,
    answer: string,
    requiredClaim: 'groups' | 'email' = 'groups',
  ): Promise<Claims> {
    const attemptSecret = readCookie(request, ATTEMPT_COOKIE);
    const url = new URL(this.redirectUri);
    url.search = answer;
    if (attemptSecret === null || url.searchParams.get('state') !== deriveChecks(attemptSecret).expectedState) {
      throw new ApiError(
        'unauthenticated',
        `This sign-in took too long, or was not begun at ${url.origin}. Try again.`,
      );
    }
    response.clearCookie(ATTEMPT_COOKIE, getSessionCookieOptions(request, this.settings));
    const { client, configuration } = await this.discoverConfiguration();
    const tokens = await this.exchangeCode(configuration, url, attemptSecret).catch((error: unknown) => {
      throw new ApiError('unauthenticated', `The identity provider did not sign you in: ${this.logFailure(error)}.`);
    });
    // An expected nonce makes the ID token required.
    const claims = tokens.claims() as Claims;
    const groupsClaim = this.settings.env.DRAGOMAN_OIDC_GROUPS_CLAIM;
    const isComplete =
      requiredClaim === 'email'
        ? claims.email !== undefined
        : readGroups(claims, groupsClaim) !== null || hasGroupsOverage(claims, groupsClaim);
    if (isComplete || !configuration.serverMetadata().userinfo_endpoint) return claims;
    try {
      // Some providers omit claims from the ID token, and return them from the UserInfo endpoint.
      return { ...(await client.fetchUserInfo(configuration, tokens.access_token, claims.sub)), ...claims };
    } catch (error) {
      const reason = this.logFailure(error);
      if (requiredClaim === 'email' && claims.preferred_username !== undefined) return claims;
      // Returning no groups would remove the user's roles.
      throw new ApiError(
        'unavailable',
        `The identity provider signed you in, but did not give your ${requiredClaim}: ${reason}. Try again, or ask IT to put that claim in the ID token.`,
      );
    }
  }

  /** Discovery lists the methods of the provider, but a client may be registered for only one, so both are tried. */
  private async exchangeCode(discovered: Configuration, url: URL, attemptSecret: string) {
    const client = await import('openid-client');
    const {
      DRAGOMAN_OIDC_ISSUER: issuer = '',
      DRAGOMAN_OIDC_CLIENT_ID: id = '',
      DRAGOMAN_OIDC_CLIENT_SECRET: secret,
    } = this.settings.env;
    const metadata = discovered.serverMetadata();
    const methods = [client.ClientSecretBasic(secret), client.ClientSecretPost(secret)];
    if (metadata.token_endpoint_auth_methods_supported?.includes('client_secret_post')) methods.reverse();
    const exchange = (authentication: ClientAuth) => {
      const configuration = new client.Configuration(metadata, id, secret, authentication);
      configuration.timeout = REQUEST_TIMEOUT_SECONDS;
      for (const extend of listExtensions(client, issuer)) extend(configuration);
      return client.authorizationCodeGrant(configuration, url, deriveChecks(attemptSecret));
    };
    return exchange(methods[0]).catch((error: { status?: number; error?: string }) => {
      if (!isClientRejection(error.status, error.error)) throw error as Error;
      return exchange(methods[1]);
    });
  }

  get redirectUri(): string {
    return `${this.settings.publicUrl}/single-sign-on`;
  }

  async discoverConfiguration() {
    const {
      DRAGOMAN_OIDC_ISSUER: issuer,
      DRAGOMAN_OIDC_CLIENT_ID: id,
      DRAGOMAN_OIDC_CLIENT_SECRET: secret,
    } = this.settings.env;
    if (!issuer || !id) throw new ApiError('conflict', 'Single sign-on is not set up.');
    const client = await import('openid-client');
    try {
      return {
        client,
        configuration: await client.discovery(new URL(issuer), id, secret, undefined, {
          execute: listExtensions(client, issuer),
          timeout: REQUEST_TIMEOUT_SECONDS,
        }),
      };
    } catch (error) {
      throw new ApiError('unavailable', `The identity provider cannot be used: ${this.logFailure(error)}.`);
    }
  }

  private logFailure(error: unknown): string {
    const { error: code, error_description: description, cause } = error as Partial<Record<string, unknown>>;
    const parts =
      typeof code === 'string' ? [code, description] : [getErrorMessage(error), (cause as Error | undefined)?.message];
    const reason = parts
      .filter((part) => typeof part === 'string')
      .join(': ')
      .slice(0, 300)
      .replace(/\.$/, '');
    this.log.warn('single sign-on failed', { reason });
    return reason;
  }
}
