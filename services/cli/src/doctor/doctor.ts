import type { Command } from 'commander';
import { Log, Settings } from '#platform';
import { checkSingleSignOn } from '../access/sign-in-checks.js';
import { withRuntime } from '../host/runtime.js';
import { formatTable, printResult } from '../output.js';
import { runCheck, type Finding } from './finding.js';
import {
  checkDatabase,
  checkHeartbeat,
  checkKafka,
  checkKeys,
  checkMail,
  checkMailRoute,
  checkServices,
  checkSms,
  checkStorage,
} from './installation-checks.js';
import { checkSite } from './site-checks.js';

/** Exits with 1 if any check fails. Warnings alone do not. */
export async function runDoctor(command: Command): Promise<void> {
  const settings = new Settings();
  const advice = settings.env.DATABASE_URL ? 'Check DATABASE_URL and that the server is up' : 'Check DRAGOMAN_DATA_DIR';
  const [stored, kafka, mail, sms] = await Promise.all([
    runCheck('Database', advice, () => checkStoredState(settings)),
    checkKafka(settings, Log.create(settings.env.DRAGOMAN_LOG_LEVEL ?? 'silent')),
    checkMail(settings),
    checkSms(settings),
  ]);
  const findings = [...stored, ...kafka, ...mail, ...sms];
  const healthy = findings.every(({ status }) => status !== 'failed');
  const rows = findings.map(({ status, check, detail }) => [status === 'failed' ? 'FAILED' : status, check, detail]);
  printResult(command, { healthy, findings }, () => formatTable(['Result', 'Check', 'Detail'], rows));
  if (!healthy) process.exitCode = 1;
}

function checkStoredState(settings: Settings): Promise<Finding[]> {
  return withRuntime(
    async (runtime) => {
      const findings = [
        ...(await checkDatabase(runtime)),
        ...(await checkStorage(runtime)),
        ...(await checkKeys(runtime)),
        ...(await checkServices(runtime)),
        ...(await checkHeartbeat(runtime)),
        ...(await checkSingleSignOn(settings, await runtime.sites.list())),
      ];
      for (const site of await runtime.sites.list()) findings.push(...(await checkSite(runtime, site)));
      return [...findings, ...(await checkMailRoute(runtime))];
    },
    { settings, access: 'preview' },
  );
}
