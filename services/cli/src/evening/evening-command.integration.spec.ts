import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Plan } from '#tables/optimizer';
import { startCli } from '#test/cli';
import { waitUntil } from '#test/wait-until';
import { startInstallation } from '#test/installation';
import { startMailServer } from '#test/mail-server';
import { runCli, runCliJson } from '../testing/in-process.js';

const DATE = '2031-03-04';
const ROSTER = `id,name,employment,languages,fixed cost,included minutes,extra per hour
es-1,Spanish 1,part-time,Spanish,40,160,24
es-2,Spanish 2,part-time,Spanish,400,160,24
`;
let installation, env;

beforeAll(async () => {
  installation = await startInstallation();
  env = installation.env;
  const settings = { priors: { emergencyArrivalsPerHour: { es: 0.1 } } };
  await installation.sites.save({ id: 'main', name: 'Synthetic General', timeZone: 'America/Chicago', settings });
});
afterAll(() => installation.stop());

it('orders once through an empty roster, a kill -9 and a second run, and the plan can be reproduced', async () => {
  const evening = ['evening', '--date', DATE];
  expect(await runCli(evening, env)).toMatchObject({ code: 2, stderr: expect.stringContaining('roster') });
  const roster = join(installation.dataDir, 'roster.csv');
  writeFileSync(roster, ROSTER);
  await runCliJson(['roster', 'import', roster], env);

  // The lock stalls the command as it stores its plan, with the order's first statements done.
  const blocker = installation.dataSource.createQueryRunner();
  await blocker.startTransaction();
  await blocker.query('LOCK TABLE order_line IN SHARE MODE');
  const killed = startCli(evening, env);
  const stalled = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation'`;
  await waitUntil(async () => expect(await installation.dataSource.query(stalled)).toHaveLength(1));
  killed.child.kill('SIGKILL');
  await killed.finished;
  await blocker.rollbackTransaction();
  await blocker.release();

  const report = await runCliJson(evening, env);
  expect(report).toMatchObject({ date: DATE, hires: ['es-1'], confirmations: [{ status: 'sent' }] });
  const [{ file }] = report.confirmations;
  expect(readFileSync(file, 'utf8')).toContain('To: agency@no-address.invalid');
  const again = await runCli(evening, env);
  expect(again.stdout).toMatch(/already ordered[^]*Spanish 1/);
  expect(again.stdout).toContain(file);
  expect(readdirSync(join(installation.dataDir, 'mail')).filter((name) => name.includes('-order-'))).toHaveLength(1);
  expect(await installation.getPublishedEvents('order.issued')).toHaveLength(1);

  const out = join(installation.dataDir, 'day.json');
  const { seed } = await runCliJson(['export-day', '--date', DATE, '--out', out], env);
  const { result } = await installation.dataSource.manager.findOneBy(Plan, { date: DATE });
  const { hires, objective, live } = await runCliJson(['plan', out, '--seed', String(seed)]);
  expect({ hires, objective, live }).toEqual({ hires: result.hires, objective: result.objective, live: result.live });
}, 300_000);

it('refuses a mistyped year', async () => {
  expect(await runCli(['evening', '--date', '0207-01-12'], env)).toMatchObject({ code: 2 });
});

it('fails aloud when the order cannot be sent, and leaves sending to the server, running or stopped', async () => {
  const mail = await startMailServer();
  const evening = ['evening', '--date', '2031-03-05'];
  await installation.roster.save('main', [
    {
      id: 'so-1',
      name: 'Somali 1',
      employment: 'part-time',
      languages: ['so'],
      fixedCost: 40,
      includedMinutes: 160,
      extraPerHour: 24,
    },
  ]);
  try {
    const stuck = await runCli(evening, { ...env, SMTP_URL: mail.url });
    expect(stuck).toMatchObject({ code: 1, stdout: expect.stringMatching(/NOT SENT.*DRAGOMAN_AGENCY_EMAIL/) });

    installation.clock.set(new Date(Date.now() + 600_000));
    const serverEnv = { SMTP_URL: mail.url, DRAGOMAN_AGENCY_EMAIL: 'agency@example.org' };
    const server = await installation.startCopy(['notifier'], serverEnv);
    const { confirmations } = await runCliJson(['evening', '--date', '2031-03-06'], env);
    expect(confirmations).toMatchObject([{ status: 'sent', file: null, sentTo: ['agency@example.org'] }]);
    await waitUntil(() => expect(mail.to('agency@example.org')).toHaveLength(2));

    await server.stop();
    const filesBefore = readdirSync(join(installation.dataDir, 'mail'));
    const withoutSmtp = await runCli(['evening', '--date', '2031-03-07'], env);
    expect(withoutSmtp).toMatchObject({ code: 1, stdout: expect.stringMatching(/NOT SENT.*SMTP_URL is not set/) });
    expect(readdirSync(join(installation.dataDir, 'mail'))).toEqual(filesBefore);
    installation.clock.set(new Date(Date.now() + 600_000));
    await installation.startCopy(['notifier'], serverEnv);
    await waitUntil(() => expect(mail.to('agency@example.org')).toHaveLength(3));

    const perDiem = { id: 'own-1', name: 'Own 1', employment: 'part-time', languages: ['es'], agencyId: null };
    await installation.roster.save('main', [{ ...perDiem, fixedCost: 1, includedMinutes: 480, extraPerHour: 1 }]);
    expect(await runCli(['evening', '--date', '2031-03-10'], { ...env, ...serverEnv })).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/was sent to agency@example.org[^]*offer to own-1 is NOT SENT: .*address/),
    });
  } finally {
    await mail.stop();
  }
}, 300_000);
