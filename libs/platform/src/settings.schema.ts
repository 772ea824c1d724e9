import { z } from 'zod';
import { isTimeZone } from '#time';
import { SIGN_IN_VARIABLE_GROUP, signInVariables } from './sign-in.schema.js';

const createIntegerSchema = (min: number, max: number) => {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error });
};
const port = createIntegerSchema(0, 65_535);
const days = createIntegerSchema(1, 36_500);
const flag = z.stringbool({ error: 'must be true or false' });
const list = z.string().transform((text) => text.split(/[\s,]+/).filter((item) => item !== ''));
const email = z.email({ error: 'must be an email address' });
const createUrlSchema = (...schemes: string[]) =>
  z
    .string()
    .refine((text) => schemes.some((scheme) => text.toLowerCase().startsWith(`${scheme}://`)) && URL.canParse(text), {
      error: `must be a URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`,
    });
const tokenUrl = createUrlSchema('https', 'http').refine(
  (text) => /^(https:|http:\/\/(localhost|127\.[\d.]+|\[::1\])[:/])/i.test(text),
  {
    error: 'must start with https://, since a secret is sent to it',
  },
);
const createEnumSchema = <const T extends string>(...choices: [T, ...T[]]) =>
  z
    .string()
    .toLowerCase()
    .pipe(z.enum(choices, { error: `must be one of ${choices.join(', ')}` }));
const pem = z.string().includes('-----BEGIN', { error: 'must be PEM text; add _FILE to the name to give a path' });

/** Every variable that Dragoman reads. Each can also be given as NAME_FILE, the path of a file that holds it. */
export const environmentSchema = z.object({
  DRAGOMAN_DATA_DIR: z
    .string()
    .optional()
    .describe(
      'The data directory, which holds the embedded database, the keys and `mail/`. The default is `~/.local/share/dragoman`, and the demo uses a directory beside it.',
    ),
  DRAGOMAN_TIMEZONE: z
    .string()
    .refine(isTimeZone, 'must be an IANA zone, such as America/Chicago')
    .optional()
    .describe(
      'The IANA time zone of the site `main`. `serve` and the commands that add data store it. The default is the zone of the machine at the first start.',
    ),
  DRAGOMAN_LOG_LEVEL: createEnumSchema('debug', 'info', 'warn', 'error', 'silent')
    .optional()
    .describe('`debug`, `info`, `warn`, `error` or `silent`. The default is `info` for `serve`, else `warn`.'),
  DRAGOMAN_SOLVER_THREADS: createIntegerSchema(1, 64)
    .optional()
    .describe('The worker threads of the optimizer. The default follows the number of cores.'),
  DRAGOMAN_SOLVER_EFFORT_PERCENT: createIntegerSchema(1, 1000)
    .default(100)
    .describe('Scales the search for each plan, as `--effort` does for `plan`.'),
  DRAGOMAN_ENCRYPTION_KEYS: list
    .refine((keys) => keys.every((key) => Buffer.from(key, 'base64').length === 32), {
      error: 'must be 32-byte keys in base64, the current one first',
    })
    .optional()
    .describe('The master keys in base64, the current one first. The default is a key file in the data directory.'),

  DRAGOMAN_HTTP_HOST: z
    .string()
    .default('127.0.0.1')
    .describe('The address that serves the console, the API, health checks and metrics.'),
  DRAGOMAN_HTTP_PORT: port.default(3000).describe('The HTTP port. Each process needs its own.'),
  DRAGOMAN_PUBLIC_URL: createUrlSchema('http', 'https')
    .optional()
    .describe(
      'The address of the console in links; loopback by default. With `https://`, the session cookie is `Secure` and HSTS is sent.',
    ),
  DRAGOMAN_TRUSTED_PROXIES: list
    .default([])
    .describe(
      'The addresses or ranges whose `X-Forwarded-*` headers are trusted. Without it, all users behind a proxy share one rate limit.',
    ),
  ...signInVariables,

  DRAGOMAN_MLLP_HOST: z.string().default('127.0.0.1').describe('The address of the HL7 listener.'),
  DRAGOMAN_MLLP_PORT: port.default(2575).describe('The port of the HL7 listener.'),
  DRAGOMAN_MLLP_ALLOW: list.default([]).describe('Who may connect, as `10.2.0.0/16,10.9.1.4`. The default is anyone.'),
  DRAGOMAN_MLLP_TLS_CERT: pem.optional().describe('A PEM certificate, which turns TLS on for every MLLP port.'),
  DRAGOMAN_MLLP_TLS_KEY: pem.optional().describe('The PEM key of that certificate.'),
  DRAGOMAN_MLLP_TLS_CLIENT_CA: pem
    .optional()
    .describe('A PEM authority. Senders must present a certificate that it issued.'),
  DRAGOMAN_MLLP_MAX_FRAME_MB: createIntegerSchema(1, 256).default(32).describe('The largest MLLP frame.'),
  DRAGOMAN_MLLP_MAX_CONNECTIONS: createIntegerSchema(1, 10_000)
    .default(256)
    .describe('The open MLLP connections of one process.'),
  DRAGOMAN_MLLP_STALL_SECONDS: createIntegerSchema(1, 3600)
    .default(60)
    .describe('How long a sender may pause inside a frame.'),

  DATABASE_URL: createUrlSchema('postgres', 'postgresql')
    .optional()
    .describe(
      '`postgres://user:password@host/database`; add `?sslmode=verify-full` for TLS. The default is the embedded PostgreSQL.',
    ),
  DATABASE_TLS_CA: pem.optional().describe('A PEM authority for PostgreSQL, which turns TLS on.'),
  DATABASE_POOL_SIZE: createIntegerSchema(10, 200).default(24).describe('The pooled connections of one process.'),

  KAFKA_BROKERS: list
    .refine((brokers) => brokers.length > 0 && brokers.every((broker) => /^[^/]+:\d{1,5}$/.test(broker)), {
      error: 'must be host:port, or several with commas between',
    })
    .optional()
    .describe('`host:port,...`. Without it, events go through the database.'),
  KAFKA_PREFIX: z
    .string()
    .regex(/^[\w.-]{1,100}$/, 'may hold only letters, digits, dots, dashes and underscores')
    .default('dragoman')
    .describe('Starts each topic and consumer group name. Give each installation its own.'),
  KAFKA_PARTITIONS: createIntegerSchema(1, 1000)
    .default(6)
    .describe('The partitions of a topic that Dragoman creates.'),
  KAFKA_REPLICATION_FACTOR: createIntegerSchema(1, 9)
    .optional()
    .describe('The replicas of such a topic. The default is the number of brokers, up to 3.'),
  KAFKA_SESSION_SECONDS: createIntegerSchema(6, 300)
    .default(20)
    .describe('How long a dead consumer keeps its partitions.'),
  KAFKA_BYPASS_SECONDS: createIntegerSchema(1, 86_400)
    .default(120)
    .describe('How long a consumer waits for Kafka before it reads the outbox.'),
  KAFKA_TLS: flag.default(false).describe('Turns TLS on, with the authorities of the system.'),
  KAFKA_TLS_CA: pem.optional().describe('A PEM authority for Kafka, which turns TLS on.'),
  KAFKA_TLS_CERT: pem.optional().describe('A PEM client certificate, which turns TLS on.'),
  KAFKA_TLS_KEY: pem.optional().describe('The PEM key of that certificate.'),
  KAFKA_SASL_MECHANISM: createEnumSchema('plain', 'scram-sha-256', 'scram-sha-512', 'oauthbearer')
    .optional()
    .describe('`plain`, `scram-sha-256`, `scram-sha-512` or `oauthbearer`.'),
  KAFKA_SASL_USERNAME: z.string().optional().describe('The account, or with `oauthbearer` the client id.'),
  KAFKA_SASL_PASSWORD: z.string().optional().describe('The password, or with `oauthbearer` the client secret.'),
  KAFKA_OAUTH_TOKEN_URL: tokenUrl.optional().describe('Issues `oauthbearer` tokens by the client credentials grant.'),
  KAFKA_OAUTH_SCOPE: z.string().optional().describe('The scope to request, if the provider needs one.'),
  KAFKA_OAUTH_EXTENSIONS: list
    .refine((pairs) => pairs.every((pair) => /^[A-Za-z]+=.+$/.test(pair)), {
      error: 'must be name=value, or several with commas between',
    })
    .default([])
    .describe('SASL extensions as `name=value,...`, if the provider needs them.'),

  SMTP_URL: createUrlSchema('smtp', 'smtps')
    .optional()
    .describe(
      '`smtp://user:password@host:587` or `smtps://...`, with the password percent-encoded. Without it, mail is written to `mail/*.eml`.',
    ),
  SMTP_TLS_CA: pem.optional().describe('A PEM authority for the mail server, which makes TLS required.'),
  SMTP_MAX_CONNECTIONS: createIntegerSchema(1, 200)
    .optional()
    .describe('Concurrent connections to the mail server. The default is 3 with a sign-in, else 20.'),
  SMTP_OAUTH_TOKEN_URL: tokenUrl.optional().describe('The token endpoint, for OAuth 2 in place of a password.'),
  SMTP_OAUTH_CLIENT_ID: z.string().optional().describe('The OAuth 2 client id.'),
  SMTP_OAUTH_CLIENT_SECRET: z.string().optional().describe('The OAuth 2 client secret.'),
  SMTP_OAUTH_SCOPE: z
    .string()
    .default('https://outlook.office365.com/.default')
    .describe('The OAuth 2 scope to request.'),
  DRAGOMAN_MAIL_FROM: email.default('dragoman@localhost.localdomain').describe('The sender of all mail.'),
  DRAGOMAN_AGENCY_EMAIL: email
    .optional()
    .describe('The address of the agency `agency` of the site `main`, while it has none of its own.'),
  DRAGOMAN_SETTLE_MINUTES: createIntegerSchema(0, 30)
    .default(5)
    .describe(
      'How long changes to the day of an interpreter are collected before they are sent. 0 sends each at once.',
    ),
  DRAGOMAN_WEBHOOK_SECRET: z
    .string()
    .min(16, 'must be 16 characters or more')
    .optional()
    .describe('Signs webhooks, and has 16 characters or more. Without it, webhooks wait.'),
  TWILIO_ACCOUNT_SID: z.string().optional().describe('The Twilio account. Without it, no SMS is sent.'),
  TWILIO_AUTH_TOKEN: z.string().optional().describe('The token of that account.'),
  TWILIO_FROM: z.string().optional().describe('The sending number, or a Messaging Service SID.'),
  TWILIO_API_URL: createUrlSchema('https', 'http')
    .default('https://api.twilio.com')
    .describe('The address of the Twilio API.'),
  DRAGOMAN_HEARTBEAT_URL: createUrlSchema('https', 'http')
    .optional()
    .describe('Is called after each evening order. `{site}` stands for the site id.'),
  DRAGOMAN_DISK_WARNING_MB: createIntegerSchema(0, 1e9)
    .default(2048)
    .describe('IT is alerted when the disk of the data directory has less free space.'),

  DRAGOMAN_RETAIN_JOURNAL_DAYS: days
    .default(90)
    .describe('How long raw messages, deliveries, mail files, past alerts and unordered plans are kept.'),
  DRAGOMAN_RETAIN_IDENTITY_DAYS: days
    .default(400)
    .describe('How long a patient is remembered after their last activity.'),
  DRAGOMAN_RETAIN_ACCESS_RECORD_DAYS: days
    .default(3653)
    .describe('How long a record number leads to the encounters that needed an interpreter.'),
  DRAGOMAN_RETAIN_EVENT_DAYS: days.default(14).describe('How long handled events stay in the outbox.'),
});

export type Environment = z.infer<typeof environmentSchema>;

/** Groups of variables that must be set together or not at all. */
export const VARIABLE_GROUPS: (keyof Environment)[][] = [
  SIGN_IN_VARIABLE_GROUP,
  ['DRAGOMAN_MLLP_TLS_CERT', 'DRAGOMAN_MLLP_TLS_KEY'],
  ['KAFKA_TLS_CERT', 'KAFKA_TLS_KEY'],
  ['KAFKA_SASL_MECHANISM', 'KAFKA_SASL_USERNAME', 'KAFKA_SASL_PASSWORD'],
  ['SMTP_OAUTH_TOKEN_URL', 'SMTP_OAUTH_CLIENT_ID', 'SMTP_OAUTH_CLIENT_SECRET'],
  ['TWILIO_ACCOUNT_SID', 'TWILIO_AUTH_TOKEN', 'TWILIO_FROM'],
];
