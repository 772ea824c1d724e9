import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { createTestDatabase } from '#test/database';
import { startMailServer } from '#test/mail-server';
import { createTempDirectory, findFreePort } from '#test/scratch';
import { runCli, runCliJson } from '../services/cli/src/testing/in-process.js';

const scratch = createTempDirectory();
let database, env;

function writeTestFile(name: string, content: string | Buffer) {
  writeFileSync(join(scratch.path, name), content);
  return join(scratch.path, name);
}

async function runDoctor(extra = {}) {
  const { code, stdout } = await runCli(['doctor', '--json'], { ...env, ...extra });
  const failed = JSON.parse(stdout).findings.filter(({ status }) => status === 'failed');
  return { code, failed: Object.fromEntries(failed.map(({ check, detail }) => [check, detail])) };
}

beforeAll(async () => {
  database = await createTestDatabase();
  env = { DATABASE_URL: database.url, DRAGOMAN_DATA_DIR: scratch.path, DRAGOMAN_TIMEZONE: 'America/Chicago' };
});
afterAll(async () => {
  await database.drop();
  scratch.remove();
});

describe('setting a site up by command', () => {
  it('imports nothing from a roster with one wrong row', async () => {
    const file = writeTestFile(
      'bad.csv',
      'id,employment,languages,regular_minutes,overtime_per_hour\nA,ft,es,480,39\nB,ft,es,480,lots\n',
    );
    expect(await runCli(['roster', 'import', file], env)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('bad.csv, row 3, column "overtime_per_hour": "lots" is not a number'),
    });
    expect((await runDoctor()).failed).toEqual({ 'Roster (main)': expect.stringContaining('dragoman roster import') });
  });

  it('reads settings as people type them, and keeps what the file leaves out', async () => {
    const typed = {
      Name: 'Clínica',
      settings: {
        cut_off: '4:30 PM',
        Horizon: { END: '6 pm' },
        closedWeekdays: ['SUN'],
        waitCostPerHour: { emergency: '$120.50' },
      },
    };
    const file = writeTestFile('typed.json', iconv.encode(JSON.stringify(typed), 'utf-16le', { addBOM: true }));
    expect(await runCliJson(['settings', 'import', file], env)).toMatchObject({
      name: 'Clínica',
      settings: {
        cutOff: '16:30',
        horizon: { start: '08:00', end: '18:00' },
        closedWeekdays: ['sun'],
        waitCostPerHour: { emergency: 120.5, outpatient: 45 },
      },
    });
    const wrong = writeTestFile(
      'wrong.json',
      JSON.stringify({ name: 'Other', settings: { cutOf: '15:00', unservedFactor: 0 } }),
    );
    expect(await runCli(['settings', 'import', wrong], env)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/settings\.unservedFactor: .*"cutOf"/),
    });
    expect(await runCliJson(['settings', 'show'], env)).toMatchObject({ name: 'Clínica' });
  });

  it('gives a new site the defaults for what its file leaves out', async () => {
    const partial = writeTestFile(
      'north.json',
      JSON.stringify({ id: 'north', settings: { horizon: { start: '07:00', end: '19:00' } } }),
    );
    expect(await runCliJson(['settings', 'import', partial], env)).toMatchObject({
      timeZone: 'America/Chicago',
      settings: { horizon: { start: '07:00', periodMinutes: 20 } },
    });
    await runCliJson(['roster', 'import', 'examples/roster.csv', '--site', 'north'], env);
  });

  it("keeps a feed's other codes when a file gives it one more", async () => {
    const importFeed = (feed) =>
      runCliJson(
        ['settings', 'import', writeTestFile('adt.json', JSON.stringify({ feeds: [{ id: 'adt', ...feed }] }))],
        env,
      );
    await importFeed({ name: 'ADT', kind: 'hl7', settings: { orderCodes: ['INTERP'] } });
    expect((await importFeed({ settings: { classCodes: { OBSV: 'inpatient' } } })).feeds).toMatchObject([
      { settings: { orderCodes: ['INTERP'], classCodes: { OBSV: 'inpatient' } } },
    ]);
  });

  it('passes doctor once it has a roster and a mail server', async () => {
    const mail = await startMailServer();
    await runCliJson(['roster', 'import', 'examples/roster.csv'], env);
    const result = await runDoctor({ SMTP_URL: mail.url });
    await mail.stop();
    expect(result).toEqual({ code: 0, failed: {} });
    expect(mail.received).toEqual([]);
  });

  it('has doctor name each server that is down, and what to check', async () => {
    const nobody = `127.0.0.1:${await findFreePort()}`;
    const feeds = [{ id: 'ehr', name: 'EHR', kind: 'fhir', fhir: { baseUrl: `http://${nobody}/fhir` } }];
    const agencies = [{ id: 'voices', name: 'Voices', rateCard: [{ perHour: 68 }] }];
    await runCliJson(['settings', 'import', writeTestFile('feed.json', JSON.stringify({ feeds, agencies }))], env);
    expect(await runDoctor({ SMTP_URL: `smtp://${nobody}`, KAFKA_BROKERS: nobody })).toEqual({
      code: 1,
      failed: {
        Mail: expect.stringContaining('SMTP_URL'),
        Kafka: expect.stringContaining('KAFKA_BROKERS'),
        'Agency (main, voices)': expect.stringContaining('no address'),
        'FHIR (main, ehr)': expect.any(String),
      },
    });
    expect((await runDoctor({ DATABASE_URL: `postgres://${nobody}/dragoman` })).failed).toEqual({
      Database: expect.stringContaining('DATABASE_URL'),
    });
  });
});
