import { Random } from '#statistics';
import { toTestInstant, MONDAY, startDepartments, toTestTime, TUESDAY, WEDNESDAY } from '#test/department';
import { findReportViolations } from '#test/report-invariants';
import { addDays } from '#time';
import { WEIGHTED_OPERATIONS, getNow, type ModelState, getToday } from './operations.js';
import { HOSPITALS } from './hospitals.js';
import { findInvoiceViolations } from './invoice-invariants.js';
import { findCoverageViolations } from './coverage-invariants.js';
import { findEvidenceViolations } from './evidence-invariants.js';
import { PatientSimulator } from './patient-simulator.js';
import { proposeOrderChange, SpendingChecker } from './spending-invariants.js';
import { NotificationChecker } from './notification-invariants.js';

const SERVICES = ['ingest', 'forecasting', 'optimizer', 'dispatcher', 'notifier', 'console'];
const KINDS = Object.keys(HOSPITALS);
const FIRST_SEED = Number(process.env.MODEL_SEED ?? 0);
const RUNS = Number(process.env.MODEL_RUNS ?? 2);
/** The default run covers two sites through one evening. `MODEL_SEED` or `MODEL_RUNS` adds a second night. */
const IS_LONG = 'MODEL_SEED' in process.env || 'MODEL_RUNS' in process.env;
const [START, END] = IS_LONG
  ? [toTestInstant('13:00', MONDAY), toTestInstant('01:00', WEDNESDAY)]
  : [toTestInstant('15:30', MONDAY), toTestInstant('11:00', TUESDAY)];
const OPERATION_POOL = [...WEIGHTED_OPERATIONS, [4, proposeOrderChange] as const].flatMap(([weight, operation]) =>
  Array(weight).fill(operation),
);

/** Returns a random delay, which is shorter in daytime and often zero. */
function drawDelayMinutes(state: ModelState): number {
  const isDaytime = toTestTime(getNow(state)) >= '07:00' && toTestTime(getNow(state)) < '19:00';
  return state.random.next() < 0.4 ? 0 : 1 + state.random.int(isDaytime ? 60 : 240);
}

async function findViolations(state: ModelState, notificationChecker: NotificationChecker): Promise<string[]> {
  const fetchBoard = (days: number) => state.department.getBoard(addDays(getToday(state), days));
  const [earlier, ...boards] = await Promise.all([-2, -1, 0, 1].map(fetchBoard));
  // A board lists an assignment under its visit's date. Mail and pay go by the date of the shift.
  const all = [earlier, ...boards].flatMap(({ assignments }) => assignments);
  const assignments = [...new Map(all.map((assignment) => [assignment.id, assignment])).values()];
  const visits = [earlier, ...boards].flatMap((board) => board.visits);
  const byShift = boards.map((board) => ({
    ...board,
    visits,
    assignments: assignments.filter(({ date }) => date === board.date),
  }));
  const charges = await Promise.all(byShift.map((board) => findInvoiceViolations(state, board)));
  return [
    ...charges.flat(),
    ...(await findReportViolations(state.department.api, { from: earlier.date, to: getToday(state) })),
    ...(await findCoverageViolations(state, boards)),
    ...(await findEvidenceViolations(state)),
    ...(await notificationChecker.findViolations(state, byShift)),
  ];
}

const runs = Array.from({ length: RUNS }, (_, run) => FIRST_SEED + run).map((seed) => [
  seed,
  KINDS[seed % KINDS.length],
]);

it.each(runs)(
  'keeps its promises through random days, from seed %i at the %s hospital',
  async (seed: number, kind: string) => {
    const departments = await startDepartments(SERVICES);
    const operationLog: string[] = [];
    try {
      const department = await departments.open({ ...HOSPITALS[kind], siteId: 'main', start: START });
      const random = new Random(seed, 'model');
      const state: ModelState = {
        department,
        random,
        patients: new PatientSimulator(department),
        sick: new Map(),
        overridden: new Set(),
        endedByInterpreter: new Set(),
      };
      const notificationChecker = new NotificationChecker();
      const spendingChecker = new SpendingChecker();
      while (getNow(state) < END) {
        const minutes = drawDelayMinutes(state);
        department.installation.clock.advanceMinutes(minutes);
        if (minutes > 0) await department.settle();
        const description = await OPERATION_POOL[random.int(OPERATION_POOL.length)](state);
        await department.settle();
        operationLog.push(`${getToday(state)} ${toTestTime(getNow(state))} ${description ?? ''}`);
        const violations = await findViolations(state, notificationChecker);
        violations.push(...(await spendingChecker.findViolations(state, description?.startsWith('approval') ?? false)));
        if (violations.length > 0)
          throw new Error([...operationLog, ...violations.map((violation) => `FAULT ${violation}`)].join('\n'));
      }
      expect(state.patients.all.length).toBeGreaterThan(IS_LONG ? 5 : 2);
    } finally {
      await departments.stop();
    }
  },
  300_000,
);
