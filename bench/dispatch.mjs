// The time from an ED message on the MLLP socket to its assignment at the mail server, across real processes.
// Usage: node bench/dispatch.mjs [ARRIVALS] [--campus]. With KAFKA_BROKERS set, events go through Kafka.
// --profile DIRECTORY leaves a CPU profile of each service there.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { SMTPServer } from 'smtp-server';

import { computePercentile, Random } from '#statistics';
import { writeRoster } from '#department-files';
import { interpreterSchema } from '#reference';
import { CAMPUS_PROFILE, generatePaperRoster, findZoneWithLocalHour } from '#synthetic';
import paperDayFile from '../examples/days/paper.json' with { type: 'json' };

const { forecast } = paperDayFile;

const { values, positionals } = parseArgs({
  options: { campus: { type: 'boolean' }, profile: { type: 'string' } },
  allowPositionals: true,
});
const ARRIVALS = Number(positionals[0] ?? 200);
const GAP_MS = 500;
const STAY_MS = 1000;
const TIMEOUT_MS = 60_000;
const TARGET_MS = 1000;
const DAY = values.campus ? createCampusDay() : createPaperDay();
const DRAGOMAN = fileURLToPath(new URL('../bin/dragoman', import.meta.url));

function toFullTimer({ id, name, languages, email }, pay) {
  return { id, name, languages, email, employment: 'full-time', overtimePerHour: 45, ...pay };
}

/** The paper's 33 interpreters, all on duty, and its arrival rates for the policy to look ahead with. */
function createPaperDay() {
  const languages = Object.keys(forecast.emergencyArrivalsPerHour);
  const getLanguage = (number) => languages[number % languages.length];
  return {
    roster: generatePaperRoster(1).map((person) => toFullTimer(person, { regularMinutes: 480 })),
    settings: { priors: forecast },
    bookings: Array.from({ length: 14 }, (_, index) => {
      return { language: getLanguage(index), inMinutes: 120 + 15 * index, minutes: 60, clinic: 'CLINIC' };
    }),
    arrivalLanguage: getLanguage,
  };
}

/** The whole campus roster on duty, with a day's bookings ahead. Each arrival is in the largest language group. */
function createCampusDay() {
  const { languages, clinics, settings } = CAMPUS_PROFILE;
  const random = new Random(1);
  const createBooking = (language) => {
    const { unit, facility } = clinics[random.int(clinics.length)];
    return { language, inMinutes: 45 + 15 * random.int(32), minutes: 30, clinic: `${unit}^^^${facility}` };
  };
  const emergencyArrivalsPerHour = Object.fromEntries(languages.map((demand) => [demand.code, demand.arrivalsPerHour]));
  return {
    roster: CAMPUS_PROFILE.generateRoster(1).map((person) =>
      person.employment === 'full-time' ? person : toFullTimer(person, { perHour: 30 }),
    ),
    // Phone or video sends no mail to time.
    settings: {
      ...settings,
      modeRules: [{ unit: 'ED', mode: 'in-person' }],
      priors: { ...settings.priors, emergencyArrivalsPerHour },
    },
    bookings: languages.flatMap(({ code, bookingsADay }) =>
      Array.from({ length: Math.round(bookingsADay) }, () => createBooking(code)),
    ),
    arrivalLanguage: () => 'es',
  };
}

async function findFreePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

const formatTimestamp = (time) => `${new Date(time).toISOString().replace(/\D/g, '').slice(0, 14)}+0000`;
let messages = 0;

function buildFrame(type, number, language, segments) {
  const header = `MSH|^~\\&|BENCH|SYNTHETIC|DRAGOMAN||${formatTimestamp(Date.now())}||${type}|B${++messages}|P|2.5.1`;
  const patient = `PID|1||P${number}^^^SYNTHETIC^MR||SYNTHETIC^${number}${'|'.repeat(10)}${language}`;
  return `\x0b${[header, ...segments(patient)].join('\r')}\r\x1c\r`;
}

const buildEncounterFrame = (event, number) =>
  buildFrame(`ADT^${event}`, number, DAY.arrivalLanguage(number), (patient) => [
    patient,
    `PV1|1|E|ED^BAY${number}X^^MAIN${'|'.repeat(16)}V${number}`,
  ]);

const buildBookingFrame = ({ language, inMinutes, minutes, clinic }, index) => {
  const start = Date.now() + inMinutes * 60_000;
  return buildFrame('SIU^S12', 100_000 + index, language, (patient) => [
    `SCH||A${index}`,
    `TQ1|1||||||${formatTimestamp(start)}|${formatTimestamp(start + minutes * 60_000)}`,
    patient,
    `PV1|1|O|${clinic}`,
  ]);
};

function setUp(directory, env) {
  const roster = DAY.roster.map((person) => interpreterSchema.parse(person));
  writeFileSync(join(directory, 'roster.csv'), writeRoster(roster, []));
  writeFileSync(join(directory, 'settings.json'), JSON.stringify({ settings: DAY.settings }));
  for (const [area, file] of [
    ['roster', 'roster.csv'],
    ['settings', 'settings.json'],
  ]) {
    execFileSync(process.execPath, [DRAGOMAN, area, 'import', join(directory, file)], {
      env,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  }
}

function serve(service, env, children) {
  const flags = values.profile ? ['--cpu-prof', `--cpu-prof-dir=${join(values.profile, service)}`] : [];
  const child = spawn(process.execPath, [...flags, DRAGOMAN, 'serve', service], {
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  children.push({ child, exited: once(child, 'exit') });
  let log = '';
  return new Promise((resolve, reject) => {
    child.stderr.on('data', (text) => (log = log.slice(-2000) + text).includes('"serving"') && resolve());
    child.on('exit', () => reject(new Error(`${service} stopped: ${log}`)));
  });
}

async function measure(socket, awaited) {
  const sendArrival = async (number) => {
    const received = new Promise((resolve) => awaited.set(number, resolve));
    const sent = performance.now();
    socket.write(buildEncounterFrame('A04', number));
    const at = await Promise.race([received, sleep(TIMEOUT_MS, Infinity, { ref: false })]);
    await sleep(STAY_MS);
    socket.write(buildEncounterFrame('A03', number));
    return at - sent;
  };
  for (const message of DAY.bookings.map(buildBookingFrame)) socket.write(message);
  // The first arrival also waits for consumer groups to form, and is not counted.
  await sendArrival(0);
  const arrivals = [];
  // At a fixed rate, so that a slow response does not reduce the load.
  for (let number = 1; number <= ARRIVALS; number++) {
    arrivals.push(sendArrival(number));
    await sleep(GAP_MS);
  }
  return Promise.all(arrivals);
}

const directory = mkdtempSync(join(tmpdir(), 'dragoman-bench-'));
const awaited = new Map();
const children = [];
const mail = new SMTPServer({
  authOptional: true,
  disableReverseLookup: true,
  disabledCommands: ['STARTTLS'],
  closeTimeout: 50,
  async onData(stream, _session, done) {
    const text = Buffer.concat(await stream.toArray()).toString();
    awaited.get(Number(/BAY(\d+)X/.exec(text)?.[1]))?.(performance.now());
    done();
  },
}).on('error', () => undefined);
await once(mail.listen(0, '127.0.0.1'), 'listening');
const { PATH, HOME, KAFKA_BROKERS } = process.env;
const env = {
  PATH,
  HOME,
  ...(KAFKA_BROKERS && { KAFKA_BROKERS, KAFKA_PREFIX: `bench-${Date.now()}` }),
  DRAGOMAN_DATA_DIR: join(directory, 'data'),
  DRAGOMAN_TIMEZONE: findZoneWithLocalHour(9),
  DRAGOMAN_HTTP_PORT: '0',
  DRAGOMAN_MLLP_PORT: String(await findFreePort()),
  SMTP_URL: `smtp://127.0.0.1:${mail.server.address().port}`,
};

try {
  await serve('ingest', env, children);
  setUp(directory, env);
  await Promise.all(['dispatcher', 'notifier'].map((service) => serve(service, env, children)));
  const socket = connect(Number(env.DRAGOMAN_MLLP_PORT), '127.0.0.1').setNoDelay().resume();
  const times = await measure(socket, awaited).finally(() => socket.destroy());
  const lost = times.filter((time) => time === Infinity).length;
  const [median, high, max] = [0.5, 0.99, 1].map((share) => Math.round(computePercentile(times, share)));
  const isMet = lost === 0 && high < TARGET_MS;
  console.log('| Day | Transport | Arrivals | Lost | Median | 99th percentile | Longest | Target | Result |');
  console.log('| --- | --- | --- | --- | --- | --- | --- | --- | --- |');
  const cells = [KAFKA_BROKERS ? 'Kafka' : 'Embedded', ARRIVALS, lost, `${median} ms`, `${high} ms`, `${max} ms`];
  console.log(
    `| ${values.campus ? 'Campus' : 'Paper'} | ${cells.join(' | ')} | under ${TARGET_MS} ms | ${isMet ? 'met' : 'missed'} |`,
  );
  process.exitCode = isMet ? 0 : 1;
} finally {
  for (const { child, exited } of children.reverse()) {
    child.kill();
    await exited;
  }
  mail.close();
  rmSync(directory, { recursive: true, force: true });
}
