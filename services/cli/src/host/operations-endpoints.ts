import type { IncomingMessage, ServerResponse } from 'node:http';
import { collectDefaultMetrics } from 'prom-client';
import { SERVICE_NAMES } from '#platform';
import { listBacklogs } from '#tables/ingest';
import { isUnavailable, PROBLEM_KINDS, type ReadinessChecker } from './readiness.js';
import type { Runtime } from './runtime.js';

export type Phase = 'starting' | 'running' | 'draining';
export type Middleware = (request: IncomingMessage, response: ServerResponse, next: () => void) => void;

/** `/health/live`, `/health/ready` and `/metrics`, which every process answers whatever services it runs. */
export function createOperationsMiddleware(
  runtime: Runtime,
  checks: ReadinessChecker,
  getPhase: () => Phase,
): Middleware {
  registerInstallationMetrics(runtime);
  const { registry } = runtime.metrics;
  runtime.metrics.getGauge('problems', '1 while this process has a problem of this kind', ['kind'], async (gauge) => {
    const problems = await checks.findProblems();
    for (const kind of PROBLEM_KINDS) gauge.set({ kind }, Number(kind in problems));
  });

  const getReadiness = async () => {
    const problems = await checks.findProblems();
    const isReady = getPhase() === 'running' && !isUnavailable(problems);
    return {
      // A low disk is only a warning: all work goes on.
      status: !isReady
        ? 'unavailable'
        : problems.clock && !runtime.clockGuard.isTrusted()
          ? 'held'
          : problems.clock || problems.email || problems.sms
            ? 'degraded'
            : 'ok',
      phase: getPhase(),
      database: problems.database ? 'down' : 'up',
      ...(Object.keys(problems).length > 0 && { problems }),
    };
  };

  return (request, response, next) => {
    const send = (status: number, type: string, body: string) =>
      response.writeHead(status, { 'content-type': type, 'cache-control': 'no-store' }).end(body);
    const sendHealth = (health: { status: string }) =>
      send(health.status === 'unavailable' ? 503 : 200, 'application/json', JSON.stringify(health));
    const path = request.method === 'GET' || request.method === 'HEAD' ? request.url?.split('?')[0] : null;
    if (path === '/health/live') sendHealth({ status: 'ok' });
    else if (path === '/health/ready') void getReadiness().then(sendHealth);
    else if (path === '/metrics') {
      registry.metrics().then(
        (text) => send(200, registry.contentType, text),
        () => send(500, 'text/plain', 'metrics could not be collected'),
      );
    } else next();
  };
}

function registerInstallationMetrics({ dataSource, clock, metrics, progress, heartbeats, deadLetters }: Runtime): void {
  if (!metrics.registry.getSingleMetric('process_start_time_seconds'))
    collectDefaultMetrics({ register: metrics.registry });
  metrics.getGauge('ingest_backlog', 'Messages acknowledged and not yet applied', [], async (gauge) => {
    gauge.set((await listBacklogs(dataSource.manager)).reduce((total, { messageCount }) => total + messageCount, 0));
  });
  metrics.getGauge('ingest_apply_lag_seconds', 'Age of the oldest message not yet applied', [], async (gauge) => {
    const backlogs = await listBacklogs(dataSource.manager);
    gauge.set(Math.max(0, ...backlogs.map(({ oldestAt }) => clock.now().getTime() - oldestAt.getTime())) / 1000);
  });
  metrics.getGauge('outbox_backlog', 'Events that have not left the outbox', [], async (gauge) => {
    gauge.set(await progress.getOutboxBacklog());
  });
  metrics.getGauge('consumer_lag', 'Events published and not yet handled', ['consumer'], async (gauge) => {
    for (const { consumer, events } of await progress.getConsumerLag()) gauge.set({ consumer }, events);
  });
  metrics.getGauge('dead_letters', 'Events parked after repeated failure', [], async (gauge) => {
    gauge.set(await deadLetters.count());
  });
  metrics.getGauge('service_instances', 'Copies of a service with a fresh heartbeat', ['service'], async (gauge) => {
    const alive = (await heartbeats.list()).filter((heartbeat) => heartbeat.alive);
    for (const service of SERVICE_NAMES)
      gauge.set({ service }, alive.filter((heartbeat) => heartbeat.service === service).length);
  });
}
