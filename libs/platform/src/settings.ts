import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '#input';
import { type Environment, environmentSchema, VARIABLE_GROUPS } from './settings.schema.js';

type Variables = Record<string, string | undefined>;

/** The environment, checked once. An error names every bad variable and never its value. */
export class Settings {
  readonly env: Environment;
  readonly dataDir: string;
  /** `DRAGOMAN_HTTP_PORT`, replaced by the bound port once the server listens. */
  httpPort: number;

  constructor(private readonly variables: Variables = process.env) {
    this.env = parseEnvironment(variables);
    this.httpPort = this.env.DRAGOMAN_HTTP_PORT;
    this.dataDir = resolve(this.env.DRAGOMAN_DATA_DIR ?? getUserDataDirectory(variables));
  }

  /** The console's base URL, without a trailing slash. */
  get publicUrl(): string {
    return (this.env.DRAGOMAN_PUBLIC_URL ?? `http://127.0.0.1:${this.httpPort}`).replace(/\/+$/, '');
  }

  /** A secret that stored settings refer to by name, from NAME or NAME_FILE. */
  getSecret(name: string): string | undefined {
    return readVariable(this.variables, name);
  }
}

function parseEnvironment(variables: Variables): Environment {
  const values = Object.fromEntries(
    Object.keys(environmentSchema.shape).map((name) => [name, readVariable(variables, name)]),
  );
  const parsed = environmentSchema.safeParse(values);
  const problems = parsed.error?.issues.map((issue) => `${String(issue.path[0])} ${issue.message}`) ?? [];
  for (const names of VARIABLE_GROUPS) {
    const present = names.find((name) => values[name] !== undefined);
    const missing = names.filter((name) => values[name] === undefined);
    if (present && missing.length > 0) problems.push(`${present} needs ${missing.join(' and ')}`);
  }
  if (values.DRAGOMAN_MLLP_TLS_CLIENT_CA && !values.DRAGOMAN_MLLP_TLS_CERT) {
    problems.push('DRAGOMAN_MLLP_TLS_CLIENT_CA needs DRAGOMAN_MLLP_TLS_CERT');
  }
  if (values.SMTP_OAUTH_TOKEN_URL && !values.SMTP_URL) problems.push('SMTP_OAUTH_TOKEN_URL needs SMTP_URL');
  if (values.KAFKA_SASL_MECHANISM?.toLowerCase() === 'oauthbearer' && !values.KAFKA_OAUTH_TOKEN_URL)
    problems.push('KAFKA_SASL_MECHANISM=oauthbearer needs KAFKA_OAUTH_TOKEN_URL');
  if (!parsed.success || problems.length > 0) throw new InputError([...new Set(problems)].join('; '));
  return parsed.data;
}

function readVariable(variables: Variables, name: string): string | undefined {
  const direct = variables[name]?.trim();
  const path = variables[`${name}_FILE`]?.trim();
  if (direct && path) throw new InputError(`${name} and ${name}_FILE are both set; keep one`);
  if (!path) return direct || undefined;
  try {
    // trim() also drops a byte-order mark.
    return readFileSync(path, 'utf8').trim() || undefined;
  } catch (error) {
    throw new InputError(`${name}_FILE names a file that cannot be read (${(error as NodeJS.ErrnoException).code})`);
  }
}

function getUserDataDirectory(variables: Variables): string {
  return join(variables.XDG_DATA_HOME || variables.LOCALAPPDATA || join(homedir(), '.local', 'share'), 'dragoman');
}
