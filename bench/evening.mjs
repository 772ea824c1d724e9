// Sites that share a cut-off, each with the paper's day, from the cut-off to their orders at a mail server. Then what a
// coordinator, an agency and an interpreter wait for. Usage: node bench/evening.mjs [SITES]
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SMTPServer } from 'smtp-server';

import { ManualClock, Settings, pollUntil } from '#platform';
import { toInstant } from '#time';
import { computePercentile } from '#statistics';
import { OrderLine, Plan } from '#tables/optimizer';
import { withRuntime } from '../dist/services/cli/src/host/runtime.js';
import { ServiceHost } from '../dist/services/cli/src/host/service-host.js';
import paper from '../examples/days/paper.json' with { type: 'json' };

const SITES = Number(process.argv[2] ?? 20);
const ASSIGNMENTS = 100;
const [ZONE, EVE, DATE] = ['America/Chicago', '2027-01-11', '2027-01-12'];
const siteIds = Array.from({ length: SITES }, (_, index) => `site${index + 1}`);
const clock = new ManualClock(toInstant(EVE, '09:00', ZONE));
const received = [];
const getMailTo = (name) => received.filter(({ to }) => to === `${name}@example.org`);

async function setUp({ sites, roster, agencies, outbox, dataSource }, siteId) {
  const { horizon, waitCostPerHour, unservedFactor, forecast: priors } = paper;
  await sites.save({
    id: siteId,
    name: siteId,
    timeZone: ZONE,
    settings: { horizon, waitCostPerHour, unservedFactor, priors },
  });
  await agencies.save(siteId, [{ id: 'agency', name: 'Agency', emails: ['agency@example.org'] }]);
  await roster.save(
    siteId,
    paper.interpreters.map((person) => ({ ...person, name: person.id, email: `${person.id}@example.org` })),
  );
  const booking = {
    version: 1,
    patientId: null,
    kind: 'appointment',
    class: 'outpatient',
    status: 'booked',
    interpreter: 'needed',
  };
  for (const { language, at } of paper.outpatients) {
    const start = toInstant(DATE, at, ZONE).toISOString();
    await outbox.publish(dataSource.manager, 'request.changed', siteId, {
      ...booking,
      requestId: randomUUID(),
      language,
      start,
    });
  }
}

async function measureSecondsUntil(act, isDone) {
  const started = performance.now();
  await act();
  if (!(await pollUntil(isDone, 900_000))) throw new Error('gave up after 15 minutes');
  return (performance.now() - started) / 1000;
}

async function measureAssignmentSeconds({ outbox, dataSource }) {
  const start = clock.now().toISOString();
  const session = {
    version: 1,
    date: EVE,
    mode: 'in-person',
    status: 'assigned',
    class: 'emergency',
    language: 'es',
    location: null,
    start,
    end: start,
  };
  const waits = [];
  for (let count = 0; count < ASSIGNMENTS; count++) {
    const { id: interpreterId } = paper.interpreters[count % paper.interpreters.length];
    const data = { ...session, assignmentId: randomUUID(), requestId: randomUUID(), interpreterId, announce: true };
    const [earlier, published] = [Math.floor(count / paper.interpreters.length), performance.now()];
    await outbox.publish(dataSource.manager, 'assignment.changed', siteIds[0], data);
    waits.push(async () => {
      await pollUntil(async () => getMailTo(interpreterId).length > earlier, 60_000);
      return (getMailTo(interpreterId)[earlier].at - published) / 1000;
    });
    await sleep(50);
  }
  return Promise.all(waits.map((wait) => wait()));
}

async function measure(runtime) {
  const { manager } = runtime.dataSource;
  const send = (type, data) => runtime.commands.send(type, siteIds[0], { ...data, by: 'bench' });
  const isSolved = async () => !(await manager.existsBy(Plan, { status: 'queued' }));
  const orders = await measureSecondsUntil(
    () => clock.set(toInstant(EVE, '17:00', ZONE)),
    async () => getMailTo('agency').length === SITES,
  );
  const results = (await manager.find(Plan)).map(({ result }) => result);
  const cutShort = results.filter(({ timedOut, method }) => timedOut || method !== 'auto').length;
  const [dropped, declined] = await manager.findBy(OrderLine, { siteId: siteIds[0] });
  const answer = { orderId: declined.orderId, answers: [{ lineId: declined.id, answer: 'decline' }] };
  const replan = await measureSecondsUntil(() => send('hire.answered', answer), isSolved);
  const drop = { date: DATE, interpreterId: dropped.interpreterId, choice: 'out' };
  const adjust = await measureSecondsUntil(() => send('plan.adjust', drop), isSolved);
  const assignments = await measureAssignmentSeconds(runtime);
  return [
    [`Cut-off to the last of ${SITES} orders at the mail server`, '300 s', `${orders.toFixed(0)} s`],
    ['Of those plans, cut short or fallbacks', '', cutShort],
    ['A decline to its new plan', '', `${replan.toFixed(1)} s`],
    ['Dropping a hire to its new cost', 'seconds', `${adjust.toFixed(1)} s`],
    [
      `\`assignment.changed\` to the mail server, 99th percentile of ${ASSIGNMENTS}`,
      '1 s',
      `${computePercentile(assignments, 0.99).toFixed(2)} s`,
    ],
  ];
}

const smtp = new SMTPServer({
  authOptional: true,
  disableReverseLookup: true,
  disabledCommands: ['STARTTLS'],
  onData: (stream, { envelope }, done) =>
    stream.resume().on('end', () => (received.push({ to: envelope.rcptTo[0].address, at: performance.now() }), done())),
});
await once(smtp.listen(0, '127.0.0.1'), 'listening');
const directory = mkdtempSync(join(tmpdir(), 'dragoman-bench-'));
const settings = new Settings({
  DRAGOMAN_DATA_DIR: directory,
  DRAGOMAN_HTTP_PORT: '0',
  DRAGOMAN_LOG_LEVEL: 'error',
  SMTP_URL: `smtp://127.0.0.1:${smtp.server.address().port}`,
});
try {
  const rows = await withRuntime(
    async (runtime) => {
      for (const siteId of siteIds) await setUp(runtime, siteId);
      const host = await ServiceHost.start(runtime, ['forecasting', 'optimizer', 'notifier'], { serving: true });
      return measure(runtime).finally(() => host.stop());
    },
    { settings, clock },
  );
  for (const row of [['Measure', 'Target', 'Result'], ['---', '---', '---'], ...rows])
    console.log(`| ${row.join(' | ')} |`);
} finally {
  smtp.close();
  rmSync(directory, { recursive: true, force: true });
}
