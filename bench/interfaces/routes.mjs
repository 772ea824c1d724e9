// Times every route of the API's contract. A route without a case is called with the default of each part.
import { readFileSync } from 'node:fs';

import { API_PREFIX, ROUTES } from '#api';
import { addDays, addMinutes } from '#time';

const SITE = '/sites/:siteId';
const HOURS = { from: '10:00', to: '12:00' };
const PAYEE = { payeeKind: 'vendor', payeeId: 'phone' };
const READ_COUNT = 3;
const MAX_REPEATED_MS = 1000;

/** Each default is a value, or SQL that selects one. */
const createParameters = ({ today, tomorrow, month, interpreterId }) => ({
  siteId: 'main',
  date: today,
  month,
  interpreterId,
  agencyId: 'bench',
  feedId: 'bench',
  userId: `SELECT id FROM console_user WHERE name = 'Bench'`,
  tokenId: `SELECT id FROM console_token WHERE name = 'Bench'`,
  planId: `SELECT plan_id FROM evening WHERE date = '${tomorrow}'`,
  orderId: `SELECT id FROM agency_order WHERE agency_id <> 'voices' ORDER BY date DESC`,
  lineId: `SELECT id FROM order_line WHERE date = '${tomorrow}' AND status = 'ordered'`,
  requestId: `SELECT request_id FROM dispatch_visit WHERE date = '${today}' AND status NOT IN ('withdrawn', 'waived') ORDER BY due_at DESC, id`,
  visitId: `SELECT id FROM dispatch_visit WHERE date = '${addDays(today, -1)}'`,
  assignmentId: `SELECT id FROM assignment WHERE date = '${today}' AND interpreter_id = '${interpreterId}' AND status <> 'cancelled' ORDER BY starts_at DESC`,
  importId: `SELECT id FROM history_import WHERE file_name NOT LIKE '%bill%'`,
  billId: 'SELECT id FROM bill',
  journalId: `SELECT id FROM ingest_journal WHERE source = 'file' ORDER BY id DESC`,
  mergeId: 'SELECT id FROM ingest_merge',
  deadLetterId: 'SELECT id FROM event_dead_letter',
  deliveryId: `SELECT id FROM delivery WHERE status = 'failed'`,
});

/** The routes that no script can call with a token, and whose work does not depend on the hospital's size. */
const isSessionRoute = (key) => /^\w+ \/(sign-in(?!\/methods)|sign-out|account|me\/proof)/.test(key);

async function createCases(hospital, resolve) {
  const { today, tomorrow, interpreterId, recordNumber } = hospital;
  const now = new Date();
  const getAnswers = async () => ({
    answers: [
      {
        lineId: await resolve(
          `SELECT id FROM order_line WHERE order_id = '${await resolve(createParameters(hospital).orderId)}'`,
        ),
        answer: 'accept',
      },
    ],
  });
  const agencyInterpreter = await resolve(
    `SELECT id FROM interpreter WHERE document ->> 'agencyId' IS NOT NULL ORDER BY id DESC`,
  );
  const person = {
    id: 'bench',
    name: 'Bench',
    languages: ['es'],
    employment: 'full-time',
    perHour: 32,
    overtimePerHour: 48,
  };
  const enteredRequest = { requestId: 'SELECT request_id FROM console_request_receipt ORDER BY created_at DESC' };
  const uploads = (path, file, query) => ({ [`POST ${SITE}/${path}`]: { file, query: { fileName: file, ...query } } });
  return {
    'POST /users': { body: { username: 'bench@example.org', name: 'Bench', grants: [{ role: 'it', siteId: null }] } },
    'POST /tokens': { body: { name: 'Bench', role: 'it', siteId: null } },
    'POST /sites': { body: { id: 'bench', name: 'Bench', timeZone: 'UTC' } },
    [`POST ${SITE}/interpreters`]: { body: person },
    [`POST ${SITE}/agencies`]: { body: { id: 'bench', name: 'Bench', emails: ['bench@example.org'] } },
    [`POST ${SITE}/feeds`]: {
      body: { id: 'bench', name: 'Bench', kind: 'hl7', route: { senders: [{ application: 'BENCH' }] } },
    },
    ...uploads('roster/columns', 'roster.csv'),
    ...uploads('roster/preview', 'roster.csv'),
    ...uploads('roster/import', 'roster.csv'),
    ...uploads('history/columns', 'log.csv'),
    ...uploads('history/preview', 'log.csv'),
    ...uploads('history/import', 'log.csv'),
    ...uploads('bills/columns', 'bill.csv'),
    ...uploads('bills/preview', 'bill.csv', PAYEE),
    ...uploads('bills', 'bill.csv', PAYEE),
    [`PUT ${SITE}/evenings/:date/hires/:interpreterId`]: {
      params: { interpreterId: agencyInterpreter },
      body: { choice: 'auto' },
    },
    [`GET ${SITE}/evenings/:date/hires/:interpreterId/quote`]: {
      params: { interpreterId: agencyInterpreter },
      query: HOURS,
    },
    'POST /orders/:orderId/answers': { body: getAnswers },
    [`POST ${SITE}/orders/:orderId/answers`]: { body: getAnswers },
    [`GET ${SITE}/evenings/:date/quotes`]: { query: { ...HOURS, language: 'es' } },
    [`POST ${SITE}/evenings/:date/lines`]: { body: { ...HOURS, language: 'es' } },
    [`POST ${SITE}/lines/:lineId/cancellation`]: { body: { fee: 1000 } },
    [`POST ${SITE}/lines/:lineId/resolution`]: { body: { choice: 'keep' } },
    [`PUT ${SITE}/days/:date/requests/:requestId/assignment`]: { body: { kind: 'remote', mode: 'phone' } },
    [`PUT ${SITE}/days/:date/absences/:interpreterId`]: { body: { absent: false } },
    [`POST ${SITE}/days/:date/call-ins/:interpreterId`]: {
      params: { interpreterId: 'PD-ht-1' },
      body: { from: addMinutes(now, 60), to: addMinutes(now, 180) },
    },
    [`DELETE ${SITE}/days/:date/call-ins/:interpreterId`]: { params: { interpreterId: 'PD-ht-1' } },
    [`POST ${SITE}/assignments/:assignmentId/actions`]: { body: { action: 'accept' } },
    [`POST ${SITE}/requests`]: { body: { class: 'emergency', language: 'es', location: 'ED' } },
    [`POST ${SITE}/requests/:requestId/end`]: { params: enteredRequest },
    [`DELETE ${SITE}/requests/:requestId`]: { params: enteredRequest },
    [`PUT ${SITE}/sessions/:visitId`]: { body: { outcome: 'no-show', note: 'Bench' } },
    'POST /me/assignments/:assignmentId/actions': { body: { action: 'accept' } },
    'POST /me/offers/:lineId/answer': { body: { answer: 'accept' } },
    'PUT /me/absences/:date': { body: { absent: false } },
    'PUT /me/availability/:date': { params: { date: addDays(today, 7) }, body: { hours: [HOURS] } },
    [`GET ${SITE}/ward`]: { query: { unit: 'ED' } },
    [`POST ${SITE}/ward/requests`]: { body: { ward: { unit: 'ED' }, language: 'es', kind: 'Consent' } },
    [`PUT ${SITE}/ward/visits/:visitId/remote-session`]: {
      params: { visitId: `SELECT id FROM dispatch_visit WHERE request_id = (${enteredRequest.requestId} LIMIT 1)` },
      body: { mode: 'phone' },
    },
    [`PUT ${SITE}/ward/requests/:requestId`]: { params: enteredRequest, body: { status: 'finished' } },
    [`POST ${SITE}/links`]: { body: { name: 'Bench link', ward: { unit: 'ED' } } },
    [`DELETE ${SITE}/links/:tokenId`]: {
      params: { tokenId: `SELECT id FROM console_token WHERE name = 'Bench link'` },
    },
    [`POST ${SITE}/reports/adjustments`]: {
      body: { date: addDays(today, -1), payee: 'agency', payeeId: 'voices', amount: 10, reason: 'Bench' },
    },
    [`PUT ${SITE}/bills/:billId/settlements`]: { body: { findingIds: ['none'], decision: null } },
    [`POST ${SITE}/months/:month/close`]: { body: { acceptOpenItems: true } },
    'POST /system/clock/confirm': { body: { reading: now } },
    [`POST ${SITE}/journal/reprocess`]: {
      body: async () => ({ journalIds: [await resolve(createParameters(hospital).journalId)] }),
    },
    [`POST ${SITE}/language-reviews`]: { body: { value: 'Bench', language: 'es' } },
    [`PUT ${SITE}/requests/:requestId/language`]: { body: { language: 'es' } },
    [`PUT ${SITE}/requests/:requestId/interpreters/:interpreterId`]: {
      params: { interpreterId },
      body: { choice: 'none' },
    },
    [`POST ${SITE}/access-records/search`]: { body: { recordNumber } },
    ...Object.fromEntries(
      Object.keys(ROUTES)
        .filter((key) => key.includes('/forecasts/:date'))
        .map((key) => [key, { params: { date: tomorrow } }]),
    ),
  };
}

const startsBackgroundJob = (key) => /^POST .*\/(advice|sensitivity)$/.test(key);

/** Uploads come first so that reads find their rows, then reads, changes and deletions. Background jobs start last. */
function getPhase(key) {
  if (startsBackgroundJob(key) || key.endsWith('/close')) return 4;
  return ROUTES[key].upload ? 0 : ({ GET: 1, DELETE: 3 }[key.split(' ')[0]] ?? 2);
}

export async function* measureRoutes(hospital, isSelected) {
  const resolve = (value) => (/^SELECT /.test(value) ? hospital.queryValue(`${value} LIMIT 1`) : value);
  const cases = await createCases(hospital, resolve);
  const unknown = Object.keys(cases).filter((key) => !ROUTES[key]);
  if (unknown.length > 0) throw new Error(`cases for routes that do not exist: ${unknown.join(', ')}`);
  for (const key of Object.keys(ROUTES)
    .filter(isSelected)
    .sort((left, right) => getPhase(left) - getPhase(right))) {
    if (isSessionRoute(key)) {
      yield { name: key, problem: 'skipped: needs a browser session' };
      continue;
    }
    yield { name: key, ...(await measureRoute(hospital, key, cases[key] ?? {}, resolve)) };
  }
}

async function measureRoute(hospital, key, { params, query, body = {}, file }, resolve) {
  const route = ROUTES[key];
  const [method, template] = key.split(' ');
  const values = {
    ...createParameters(hospital),
    ...(template.includes('/evenings/') && { date: hospital.tomorrow }),
    ...params,
  };
  let path = template;
  for (const [placeholder, name] of template.matchAll(/:(\w+)/g)) {
    const value = await resolve(values[name]);
    if (!value) return { problem: `skipped: the hospital has no ${name}` };
    path = path.replace(placeholder, value);
  }
  const needsRange = route.query?.shape.from && !route.query.safeParse({}).success;
  const search = new URLSearchParams(query ?? (needsRange ? hospital.range : {}));
  const token = hospital.tokens[{ interpreter: 'me', agency: 'agency', wall: 'wall' }[route.access] ?? 'administrator'];
  const request = {
    method,
    headers: {
      authorization: `Bearer ${token}`,
      'content-type': file ? 'application/octet-stream' : 'application/json',
    },
    body: file
      ? readFileSync(hospital.getPath(file))
      : route.body && JSON.stringify(typeof body === 'function' ? await body() : body),
  };
  const times = [];
  // The fastest read is the one that other work on the machine disturbed least.
  while (times.length === 0 || (method === 'GET' && times.length < READ_COUNT && times[0] < MAX_REPEATED_MS)) {
    const startedAt = performance.now();
    const response = await fetch(`${hospital.runtime.settings.publicUrl}${API_PREFIX}${path}?${search}`, request);
    const text = await response.text();
    times.push(performance.now() - startedAt);
    if (!response.ok) return { problem: `status ${response.status}: ${JSON.parse(text).error.message}` };
  }
  if (startsBackgroundJob(key)) await hospital.cancelBackgroundJobs();
  if (method !== 'GET') await hospital.settle();
  return { milliseconds: Math.min(...times) };
}
