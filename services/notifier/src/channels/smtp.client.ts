import { once } from 'node:events';
import { Readable } from 'node:stream';
import type { NodemailerError, SMTPConnectionAuth, SMTPConnectionOptions } from 'nodemailer';
import { parseConnectionUrl } from 'nodemailer/lib/shared';
import SMTPConnection from 'nodemailer/lib/smtp-connection';
import XOAuth2 from 'nodemailer/lib/xoauth2';
import { AccessTokenCache, type Environment } from '#platform';
import { toFailedOutcome, type SendOutcome } from './channel.types.js';
import { classifySmtpError, classifyRecipientErrors } from './smtp-failures.js';

const LOOPBACK = /^(localhost|127\.[\d.]+|\[?::1\]?)$/i;
const TIMEOUTS = { connectionTimeout: 15_000, greetingTimeout: 30_000, socketTimeout: 120_000 };
const QUIT_TIMEOUT_MS = 2000;

/** OAuth 2 credentials. A user name in the URL takes precedence over `mailbox`. */
export interface SmtpOAuthCredentials {
  mailbox: string;
  tokens: AccessTokenCache;
}

/** Uses `SMTPConnection` directly, to detect whether a failed send had started to transmit the body. */
export class SmtpClient {
  private readonly options: SMTPConnectionOptions & { auth?: SMTPConnectionAuth };

  constructor(
    url: string,
    ca: string | undefined,
    private readonly oauth?: SmtpOAuthCredentials,
  ) {
    const urlOptions = parseConnectionUrl(url) as SmtpClient['options'];
    if (oauth) urlOptions.auth = { user: urlOptions.auth?.user || oauth.mailbox };
    // A password or token never crosses a network in the clear, unless the URL says `requireTLS=false`.
    const requireTLS = ca !== undefined || (urlOptions.auth !== undefined && !LOOPBACK.test(urlOptions.host ?? ''));
    this.options = { ...TIMEOUTS, requireTLS, ...urlOptions, tls: { ca, ...urlOptions.tls } };
  }

  get usesAuthentication(): boolean {
    return this.options.auth !== undefined;
  }

  async send(envelope: { from: string; to: string[] }, mail: Buffer, signal: AbortSignal): Promise<SendOutcome> {
    const connection = new SMTPConnection(this.options);
    let bodyWasRead = false;
    const body = new Readable({
      read() {
        bodyWasRead = true;
        this.push(mail);
        this.push(null);
      },
    });
    try {
      const { accepted, response, rejectedErrors } = await this.runSmtpSession<SMTPConnection.SentMessageInfo>(
        connection,
        signal,
        (done) => connection.send(envelope, body, done),
      );
      await closeConnection(connection);
      return {
        sentTo: accepted,
        receipt: response,
        failure: rejectedErrors?.[0] && classifyRecipientErrors(rejectedErrors),
      };
    } catch (error) {
      connection.close();
      return toFailedOutcome(classifySmtpError(error as NodemailerError, bodyWasRead));
    }
  }

  /** Connects and signs in as a send would, and sends nothing. */
  async checkConnection(signal: AbortSignal = new AbortController().signal): Promise<void> {
    const connection = new SMTPConnection(this.options);
    try {
      await this.runSmtpSession(connection, signal, (done) => done(null, undefined));
      await closeConnection(connection);
    } finally {
      connection.close();
    }
  }

  private async getCredentials(): Promise<SMTPConnectionAuth | undefined> {
    const { auth } = this.options;
    if (!this.oauth) return auth;
    return { user: auth?.user, oauth2: new XOAuth2({ user: auth?.user, accessToken: await this.oauth.tokens.get() }) };
  }

  private async runSmtpSession<Result>(
    connection: SMTPConnection,
    signal: AbortSignal,
    onAuthenticated: (done: (error: Error | null, result: Result) => void) => void,
  ): Promise<Result> {
    const auth = await this.getCredentials();
    return new Promise((resolve, reject) => {
      const rejectLogin = (error: Error) => (this.oauth?.tokens.evict(), reject(error));
      const runCallback = () => onAuthenticated((error, result) => (error ? reject(error) : resolve(result)));
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(new Error('the notifier was stopped')));
      connection.on('error', reject);
      connection.connect((error) => {
        if (error) reject(error);
        else if (auth && connection.allowsAuth)
          connection.login(auth, (loginError) => (loginError ? rejectLogin(loginError) : runCallback()));
        else runCallback();
      });
    });
  }
}

export function checkMailServer(url: string, ca: string | undefined, oauth?: SmtpOAuthCredentials): Promise<void> {
  return new SmtpClient(url, ca, oauth).checkConnection();
}

export function getSmtpOAuthCredentials(env: Environment): SmtpOAuthCredentials | undefined {
  const {
    SMTP_OAUTH_TOKEN_URL: tokenUrl,
    SMTP_OAUTH_CLIENT_ID: clientId,
    SMTP_OAUTH_CLIENT_SECRET: clientSecret,
  } = env;
  if (!tokenUrl || !clientId || !clientSecret) return undefined;
  const tokens = new AccessTokenCache({ tokenUrl, clientId, clientSecret, scope: env.SMTP_OAUTH_SCOPE });
  return { mailbox: env.DRAGOMAN_MAIL_FROM, tokens };
}

/** The server counts a connection until it has closed. */
async function closeConnection(connection: SMTPConnection): Promise<void> {
  const ended = once(connection, 'end', { signal: AbortSignal.timeout(QUIT_TIMEOUT_MS) });
  connection.quit();
  await ended.catch(() => connection.close());
}
