// Times every command of the program, each as a whole process.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';

import { createProgram } from '#services/cli';

const ROOT = join(import.meta.dirname, '../..');
const TIMEOUT_MS = 120_000;
const SKIPPED = {
  serve: 'see bench/start-up.mjs',
  demo: 'has its own hospital, of one size',
  advise: 'see bench/advice.mjs',
  sensitivity: 'runs to its time limit; see bench/planning.mjs',
  jwks: 'needs a private key, and reads no hospital data',
  'patients unmerge': 'the hospital has no merge',
};
/** These come last, in this order, since each needs the result of an earlier command. */
const LAST = ['export-day', 'plan', 'evaluate', 'imports remove', 'keys rotate', 'restore'];

function listCommands(parent, prefix = '') {
  return parent.commands.flatMap((command) =>
    command.commands.length > 0 ? listCommands(command, `${prefix}${command.name()} `) : [`${prefix}${command.name()}`],
  );
}

/** The arguments of each command that needs some. SQL selects a value. A list of lists gives several cases. */
function createArguments({ getPath, today, tomorrow, month, range }) {
  const dates = ['--from', range.from, '--to', range.to];
  const users = ['link', 'reset-password', 'reset-second-factor', 'disable', 'enable'].map((name) => [
    `user ${name}`,
    ['cli@example.org'],
  ]);
  return {
    plan: [getPath('day.json'), '--time-limit', '5'],
    evaluate: [getPath('day.json'), '--hire', '', '--validation', '20', '--time-limit', '5'],
    'imports remove': [`SELECT id FROM history_import WHERE file_name LIKE '%other-log.csv'`],
    forecast: [getPath('log.csv'), '--date', today],
    backtest: [getPath('log.csv'), '--warm-up', '7'],
    inspect: [[getPath('feed.hl7')], [getPath('feed.hl7'), '--requests']],
    import: [[getPath('feed.hl7')], [getPath('other-log.csv')]],
    'journal list': ['--limit', '100'],
    'journal show': [`SELECT max(id) FROM ingest_journal`],
    'journal reprocess': ['--from', today],
    reconcile: [getPath('bill.csv'), '--vendor', 'phone', '--dry-run'],
    'roster import': [getPath('roster.csv')],
    'roster shifts': dates,
    'roster export': [getPath('export.xlsx')],
    'settings import': [getPath('settings.json')],
    evening: ['--date', tomorrow],
    'export-day': ['--date', tomorrow, '--out', getPath('day.json')],
    'month close': ['--month', month, '--accept-open-items'],
    timesheets: dates,
    'user add': ['cli@example.org', '--role', 'it'],
    ...Object.fromEntries(users),
    'token create': ['cli', '--role', 'it'],
    'token revoke': ['cli'],
    backup: [getPath('backup.gz')],
    verify: [getPath('backup.gz')],
    restore: [getPath('backup.gz'), '--replace'],
  };
}

/** Runs the `bin/dragoman` of the checkout in `root`. */
export async function runCommand(root, args, env, input = '') {
  const startedAt = performance.now();
  const preload = ['--require', join(import.meta.dirname, 'usage.cjs')];
  const child = spawn(process.execPath, [...preload, join(root, 'bin/dragoman'), ...args], {
    env: { ...process.env, ...env },
    stdio: ['pipe', 'ignore', 'pipe', 'pipe'],
    timeout: TIMEOUT_MS,
  });
  child.stdin.on('error', () => undefined).end(input);
  const [stderr, usage, [exitCode]] = await Promise.all([
    text(child.stderr),
    text(child.stdio[3]),
    once(child, 'exit'),
  ]);
  const milliseconds = performance.now() - startedAt;
  // `doctor` reports its findings with exit code 1 and no error.
  if (exitCode !== 0 && (exitCode !== 1 || stderr.includes('dragoman: ')))
    return {
      problem: exitCode === null ? `timed out after ${TIMEOUT_MS / 1000} s` : `exit code ${exitCode}: ${stderr}`,
    };
  return { milliseconds, megabytes: Number(usage) / 1024 };
}

export async function* measureCommands(hospital, isSelected, baseline) {
  const argumentsByCommand = createArguments(hospital);
  const names = listCommands(createProgram()).sort((left, right) => LAST.indexOf(left) - LAST.indexOf(right));
  for (const command of names.filter(isSelected)) {
    if (SKIPPED[command]) {
      yield { name: command, problem: `skipped: ${SKIPPED[command]}` };
      continue;
    }
    // A database that is being served cannot be replaced.
    if (command === 'restore') await hospital.host.stop();
    const templates = argumentsByCommand[command] ?? [];
    for (const template of Array.isArray(templates[0]) ? templates : [templates]) {
      const args = command.split(' ');
      for (const value of template)
        args.push(/^SELECT /.test(value) ? String(await hospital.queryValue(value)) : value);
      const name = template === templates ? command : args.join(' ').replace(`${hospital.directory}/`, '');
      const result = await runCommand(ROOT, args, hospital.env, hospital.recordNumber);
      // Another version cannot open this database, so only commands that work on files are compared.
      const isFileCommand = ['plan', 'evaluate', 'forecast', 'backtest', 'inspect'].includes(command);
      const baselineResult = baseline && isFileCommand && (await runCommand(baseline, args, hospital.env));
      if (command !== 'restore') await hospital.settle();
      yield { name, ...result, baselineMilliseconds: baselineResult?.milliseconds };
    }
  }
}
