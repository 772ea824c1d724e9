import { inlineRunner, offlineSolver, staggerDeadlines, type SolveContext, type Task } from '../offline/index.js';
import { parseDayFile } from '../problem/day-file/day-file-parser.js';
import type { DayFile, DayInterpreter } from '../problem/day-file/day-file.types.js';
import { choice, parse } from '../problem/day-file/lenient.schema.js';
import type { StaffingDecision } from '../problem/index.js';
import { searchDay } from '../search/day-search.js';
import { DaySimulator } from '../search/day-simulator.js';
import {
  createPlanRequest,
  getOfflineOptions,
  getOfflineScenarios,
  getScenarios,
  REPORT_STREAM,
  withTimeShare,
  withWholeDayMatching,
  type PlanRequest,
} from '../search/plan-request.js';
import { summarizeRun, type SimulationRun } from './outcome-summary.js';
import { describeDecision } from './result-builder.js';
import {
  SWEEP_PARAMETERS,
  type SensitivityOptions,
  type SensitivityResult,
  type SweepParameter,
  type SweepPoint,
} from './sensitivity.types.js';
import { createRun } from './simulation-run.js';

const FACTORS = [1, 1.2, 1.4, 1.6, 1.8, 2];
/** A sweep has 26 points, so each gets a small part of a plan's work. */
const POINT_EFFORT = 0.25;
const SOLVING_EFFORT = 0.4;

interface PointJob {
  file: DayFile;
  options: SensitivityOptions;
  deadline: number;
}

interface PointPlan {
  decision: StaffingDecision;
  run: SimulationRun;
  proven: boolean;
  timedOut: boolean;
}

/** Plans one version of the day, in one thread. Every version gets the same random numbers. */
export const sweepTask: Task<PointJob, Omit<SweepPoint, 'factor'> & { timedOut: boolean }> = {
  name: 'sensitivity.point',
  async run({ file, options, deadline }) {
    const request = createPlanRequest(file, options, { deadline });
    const { problem } = request;
    const planPoint = options.dispatch === 'live' ? planForLiveDispatch : planWithHindsight;
    const { decision, run, ...status } = await planPoint(request);
    const keys = decision.map(({ interpreter }) => problem.candidates[interpreter].languages.toSorted().join('+'));
    const counts = [...Map.groupBy(keys.sort(), (key) => key)].map(([key, { length }]) => [key, length] as const);
    const { outcome } = summarizeRun(problem, run);
    return { ...describeDecision(problem, decision), hiresByLanguage: Object.fromEntries(counts), outcome, ...status };
  },
};

async function planWithHindsight(request: PlanRequest): Promise<PointPlan> {
  const { problem, listed, sizes } = request;
  const sample = getOfflineScenarios(request, 'sweep', sizes.sweep);
  const solving = getOfflineOptions(withTimeShare(request, listed ? 1 : 0.6), 'quick');
  const [solution] = await offlineSolver.solve(problem, [sample], { ...solving, effort: SOLVING_EFFORT });
  const { decision, proven } = solution;
  const scenarios = getOfflineScenarios(request, REPORT_STREAM, sizes.hindsight);
  const evaluating = { ...getOfflineOptions(request, 'quick'), effort: POINT_EFFORT };
  const [evaluation] = listed ? [solution] : await offlineSolver.evaluate(problem, scenarios, [decision], evaluating);
  const run = createRun(problem, scenarios, evaluation, 'hindsight');
  return { decision, run, proven, timedOut: solution.timedOut || evaluation.timedOut };
}

async function planForLiveDispatch(unmatched: PlanRequest): Promise<PointPlan> {
  const request = withWholeDayMatching(unmatched);
  const { problem, sizes } = request;
  const sample = getOfflineScenarios(request, 'sweep', sizes.sweep);
  const [proposal] = await offlineSolver.propose(problem, [sample], getOfflineOptions(withTimeShare(request, 0.4)));
  const options = { starts: [proposal.decision], effort: POINT_EFFORT, shouldSearch: true, shouldExplain: false };
  const { decision, timedOut } = await searchDay(withTimeShare(request, 0.7), options);
  const simulator = new DaySimulator(problem, getScenarios(request, REPORT_STREAM, sizes.live), 'fast');
  const run = await simulator.simulate(request, decision);
  return { decision, run, proven: false, timedOut: timedOut || proposal.timedOut || simulator.timedOut };
}

/** Raises each of five parameters in steps of 20% to double, and plans the day again at each step. */
export async function runSensitivity(
  dayFile: DayFile,
  options: SensitivityOptions = {},
  context: SolveContext = {},
): Promise<SensitivityResult> {
  const startedAt = Date.now();
  const dispatch = parse(choice(['hindsight', 'live']), options.dispatch ?? 'hindsight', 'dispatch');
  const {
    file,
    seed,
    sizes,
    context: timed,
  } = createPlanRequest(parseDayFile(dayFile), options, context, { startedAt });
  const { runner = inlineRunner, onProgress } = context;
  const parameters = SWEEP_PARAMETERS.filter((parameter) => parameter !== 'emergencyRate' || file.forecast);
  const versions = parameters.map((parameter) => FACTORS.map((factor) => scaleParameter(file, parameter, factor)));
  const distinct = [...new Set(versions.flat())];
  const deadlines = staggerDeadlines(timed.deadline, distinct.length, runner.threads);
  // Fixed here, or a day that grows large within a sweep would change its sample sizes on the way.
  const validation = dispatch === 'live' ? sizes.live : sizes.hindsight;
  const shared = { ...options, dispatch, samples: sizes.sweep, validation, timeLimitSeconds: undefined };
  let done = 0;
  const results = await Promise.all(
    distinct.map(async (version, index) => {
      const result = await runner.run(sweepTask, { file: version, options: shared, deadline: deadlines[index] });
      onProgress?.({ stage: 'Sweeping', done: ++done, total: distinct.length });
      return result;
    }),
  );
  const sweeps = parameters.map((parameter, sweep) => ({
    parameter,
    sampled: versions[sweep][0].scenarios === undefined,
    points: versions[sweep].map((version, step) => {
      const { timedOut, ...point } = results[distinct.indexOf(version)];
      return { factor: FACTORS[step], ...point };
    }),
  }));
  return { date: file.date, seed, dispatch, sweeps, timedOut: results.some(({ timedOut }) => timedOut) };
}

/** The day with one parameter multiplied; the same object when nothing changes. */
function scaleParameter(file: DayFile, parameter: SweepParameter, factor: number): DayFile {
  const { forecast, scenarios, ...rest } = file;
  if (factor === 1 && (parameter !== 'emergencyRate' || !scenarios)) return file;
  const scaleRates = <Rates extends Record<string, number | number[]>>(rates: Rates) =>
    Object.fromEntries(
      Object.entries(rates).map(([key, rate]) => [
        key,
        typeof rate === 'number' ? rate * factor : rate.map((hourlyRate) => hourlyRate * factor),
      ]),
    ) as Rates;
  if (parameter === 'waitingPenalty') return { ...file, waitCostPerHour: scaleRates(file.waitCostPerHour) };
  // Listed scenarios have no rate to raise, so this sweep always samples.
  if (parameter === 'emergencyRate') {
    return {
      ...rest,
      forecast: forecast && { ...forecast, emergencyArrivalsPerHour: scaleRates(forecast.emergencyArrivalsPerHour) },
    };
  }
  const getFactor = (swept: SweepParameter) => (swept === parameter ? factor : 1);
  return { ...file, interpreters: file.interpreters.map((interpreter) => scalePay(interpreter, getFactor)) };
}

/** By the clock, the fixed cost is the whole price of the block, and extra time is what runs past it. */
function scalePay(person: DayInterpreter, getFactor: (swept: SweepParameter) => number): DayInterpreter {
  if (person.employment === 'full-time')
    return { ...person, overtimePerHour: person.overtimePerHour * getFactor('overtimeRate') };
  if (person.payBy !== 'clock') {
    return {
      ...person,
      fixedCost: person.fixedCost * getFactor('fixedCost'),
      extraPerHour: person.extraPerHour * getFactor('extraTimeRate'),
    };
  }
  const { perHour, callOutFee = 0, extraPerHour = perHour } = person;
  const block = { perHour: perHour * getFactor('fixedCost'), callOutFee: callOutFee * getFactor('fixedCost') };
  const premiums = person.premiums?.map((premium) => ({
    ...premium,
    perHour: premium.perHour * getFactor('fixedCost'),
  }));
  return {
    ...person,
    ...block,
    ...(premiums && { premiums }),
    extraPerHour: extraPerHour * getFactor('extraTimeRate'),
  };
}
