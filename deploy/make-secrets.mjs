// Writes the secrets that docker-compose.yml reads, into deploy/secrets or the given folder. It never replaces one.
import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = process.argv[2] ?? fileURLToPath(new URL('secrets', import.meta.url));
mkdirSync(folder, { recursive: true, mode: 0o700 });

function keep(name, value) {
  const file = join(folder, name);
  if (!existsSync(file)) writeFileSync(file, value);
  // Each container reads them as its own user. The folder keeps the host's other users out.
  chmodSync(file, 0o644);
  return readFileSync(file, 'utf8').trim();
}

const password = keep('postgres_password', randomBytes(24).toString('hex'));
keep('database_url', `postgres://dragoman:${password}@postgres:5432/dragoman`);
keep('encryption_keys', randomBytes(32).toString('base64'));
keep('grafana_password', randomBytes(16).toString('hex'));
console.log(`The secrets are in ${folder}. Keep a copy of encryption_keys: without it the stored messages are lost.`);
