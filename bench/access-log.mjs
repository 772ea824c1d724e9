// The time and extra memory of a year's language-access.csv, with 240 synthetic visits a day.
// Usage: node bench/access-log.mjs
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { ManualClock, Settings } from '#platform';
import { createAccessServices, COMMAND_LINE } from '#services/console';
import { openRuntime } from '../dist/services/cli/src/host/runtime.js';
import { ServiceHost } from '../dist/services/cli/src/host/service-host.js';

const HISTORY_SQL = `
  INSERT INTO dispatch_visit (id, site_id, request_id, date, class, language, location, needs, due_at, whole_day, state,
    status, declined_by, alerts, wait_minutes, confirmed, mode, interpreter_id, interpreter_name, started_at, ended_at,
    evidence, correlation_id)
  SELECT gen_random_uuid(), 'main', gen_random_uuid(), (at AT TIME ZONE 'America/Chicago')::date, 'outpatient', 'es',
    'Clinic 4', '{}', at, false, 'served', 'served', '[]', '[]', 5, true, 'in-person', 'es1', 'Spanish 1', at,
    at + interval '30 minutes',
    (SELECT jsonb_agg(jsonb_build_object('kind', kind, 'by', 'interpreter:es1', 'at', at))
     FROM unnest(ARRAY['check-in', 'check-out']) AS kind), ''
  FROM generate_series(timestamptz '2026-01-01 06:00Z', '2027-01-01 05:59Z', '6 minutes') AS at;
  ANALYZE`;

async function measureDownload(url, secret) {
  const [startedAt, startCpu, baseline] = [performance.now(), process.cpuUsage(), process.memoryUsage.rss()];
  const response = await fetch(url, { headers: { authorization: `Bearer ${secret}` } });
  if (!response.ok) throw new Error(`${url}: ${await response.text()}`);
  let [byteCount, peak] = [0, baseline];
  for await (const chunk of response.body) {
    byteCount += chunk.length;
    peak = Math.max(peak, process.memoryUsage.rss());
  }
  const { user, system } = process.cpuUsage(startCpu);
  return {
    'file, MB': Math.round(byteCount / 1e5) / 10,
    seconds: Math.round((performance.now() - startedAt) / 100) / 10,
    'processor seconds': Math.round((user + system) / 1e5) / 10,
    'extra resident memory, MB': Math.round((peak - baseline) / 1e6),
  };
}

const directory = mkdtempSync(join(tmpdir(), 'dragoman-bench-'));
const env = { DRAGOMAN_DATA_DIR: directory, DRAGOMAN_HTTP_PORT: '0', DRAGOMAN_TIMEZONE: 'America/Chicago' };
const settings = new Settings(env);
const runtime = await openRuntime({ settings, clock: new ManualClock('2027-01-11T15:00:00Z'), logLevel: 'error' });
let host;
try {
  await runtime.dataSource.query(HISTORY_SQL);
  const newToken = { name: 'bench', role: 'coordinator', siteId: null, agencyId: null, expiresInDays: null };
  const { secret } = await createAccessServices(runtime).tokens.create(COMMAND_LINE, newToken);
  host = await ServiceHost.start(runtime, ['console'], { serving: true });
  const url = `${settings.publicUrl}/api/v1/sites/main/reports/language-access.csv?from=2026-01-01`;
  console.table({
    'One day, to warm up': await measureDownload(`${url}&to=2026-01-01`, secret),
    'One year': await measureDownload(`${url}&to=2026-12-31`, secret),
  });
} finally {
  await host?.stop();
  await runtime.close();
  rmSync(directory, { recursive: true });
}
