import { getPartialDeadline, inlineRunner, type OfflineOptions, type SolveContext } from '../offline/index.js';
import type { DayFile } from '../problem/day-file/day-file.types.js';
import { number, parse, wholeNumber } from '../problem/day-file/lenient.schema.js';
import {
  buildProblem,
  coarsenScenarios,
  countExpectedVisits,
  matchWholeDayVisits,
  sampleScenarios,
  splitIntoLanguageGroups,
  withWholeDayInterpreters,
  type PlanningProblem,
  type StaffingDecision,
  type Visit,
} from '../problem/index.js';
import type { PlanOptions } from '../reporting/plan.types.js';
import { applyPins, readPins } from './pins.js';
import { getMaxScenarios, getSampleSizes, type SampleSizes } from './sample-sizes.js';

/** A day with its options validated and their defaults filled in. */
export interface PlanRequest {
  file: DayFile;
  /** Its candidates carry the pins. */
  problem: PlanningProblem;
  /** If the file lists scenarios, they take the place of every sample. */
  listed: Visit[][] | undefined;
  seed: number;
  effort: number;
  sizes: SampleSizes;
  /** The interpreters whom the file or the options pin in. */
  pinnedIn: number[];
  context: SolveContext;
}

/** The random stream of the scenarios that results are reported on. No search sees it. */
export const REPORT_STREAM = 'report';
const DEFAULT_SEED = 1;
const MAX_REPLICATIONS = 100;
const MAX_EFFORT = 1000;
/** The time kept back for what cannot be cut short: one feasible schedule for each scenario, and the result. */
const RESERVE_MS_PER_VISIT = 0.3;
const RESERVE_MS_PER_LISTED_VISIT = 0.01;
/** In one scenario, and in all scenarios of a sample. */
const MAX_INLINE_DAY_VISITS = 70;
const MAX_INLINE_VISITS = 15_000;

/** `file` must have been parsed. `timeLimitSeconds` counts from `startedAt`. `ignorePins` is for given hires. */
export function createPlanRequest(
  file: DayFile,
  options: PlanOptions,
  context: SolveContext = {},
  { startedAt = Date.now(), ignorePins = false } = {},
): PlanRequest {
  const { problem, listed } = buildProblem(file);
  const seed = readOption('seed', options.seed, -Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER) ?? DEFAULT_SEED;
  const seconds = parse(number(0, Infinity), options.timeLimitSeconds ?? Infinity, 'timeLimitSeconds');
  const reserveMs =
    RESERVE_MS_PER_VISIT * countExpectedVisits(problem) + RESERVE_MS_PER_LISTED_VISIT * (listed?.flat().length ?? 0);
  const deadline = Math.min(context.deadline ?? Infinity, startedAt + 1000 * seconds) - reserveMs;
  const maxScenarios = getMaxScenarios(problem);
  const validation = readOption('validation', options.validation, 1, maxScenarios);
  const samples = readOption('samples', options.samples, 1, maxScenarios);
  const replications = readOption('replications', options.replications, 1, MAX_REPLICATIONS);
  const defaults = getSampleSizes(problem, splitIntoLanguageGroups(problem));
  const applyOptions = (size: SampleSizes['saa']) => ({
    samples: samples ?? size.samples,
    replications: replications ?? size.replications,
  });
  const pins = readPins(file, options);
  return {
    file,
    problem: ignorePins ? problem : applyPins(problem, pins),
    listed,
    seed,
    effort: parse(number(0, MAX_EFFORT), options.effort ?? 1, 'effort'),
    sizes: {
      saa: applyOptions(defaults.saa),
      starts: applyOptions(defaults.starts),
      sweep: samples ?? defaults.sweep,
      live: validation ?? defaults.live,
      hindsight: validation ?? defaults.hindsight,
    },
    pinnedIn: pins.pinnedIn,
    context: { ...context, deadline: deadline === Infinity ? undefined : deadline },
  };
}

export function readOption(name: string, value: unknown, min: number, max: number): number | undefined {
  return value === undefined || value === null ? undefined : parse(wholeNumber(min, max), value, name);
}

/** Returns the request for a step that may use `timeShare` of the remaining time. */
export function withTimeShare(request: PlanRequest, timeShare: number): PlanRequest {
  const { context } = request;
  if (context.deadline === undefined) return request;
  return { ...request, context: { ...context, deadline: getPartialDeadline(context.deadline, timeShare) } };
}

/** Returns a request that runs in the calling thread if its work is too small to repay starting worker threads. */
export function withSuitableRunner(request: PlanRequest): PlanRequest {
  const { problem, listed, sizes, context } = request;
  const visitCount = listed ? listed.flat().length / listed.length : countExpectedVisits(problem);
  const scenarioCount = listed?.length ?? Math.max(sizes.live, sizes.saa.samples * sizes.saa.replications);
  const isSmall = visitCount <= MAX_INLINE_DAY_VISITS && visitCount * scenarioCount <= MAX_INLINE_VISITS;
  return isSmall ? { ...request, context: { ...context, runner: inlineRunner } } : request;
}

/** Fixes who stays with each whole-day inpatient, among the hires of `decision` or else among all candidates. */
export function withWholeDayMatching(request: PlanRequest, decision?: StaffingDecision): PlanRequest {
  const { problem } = request;
  if (problem.wholeDayInterpreters) return request;
  return { ...request, problem: withWholeDayInterpreters(problem, matchWholeDayVisits(problem, decision)) };
}

export const isPastDeadline = ({ context }: PlanRequest): boolean => Date.now() >= (context.deadline ?? Infinity);

export const getOfflineOptions = (
  { context, effort }: PlanRequest,
  budget: OfflineOptions['budget'] = 'full',
): OfflineOptions => ({ ...context, effort, budget });

/** Returns the listed scenarios, or else `count` of the random stream `stream`. */
export const getScenarios = ({ listed, problem, seed }: PlanRequest, stream: string, count: number): Visit[][] =>
  listed ?? sampleScenarios(problem, seed, stream, count);

/** Like `getScenarios`, on the time grid of the offline solvers. */
export const getOfflineScenarios = (request: PlanRequest, stream: string, count: number): Visit[][] =>
  request.listed ?? coarsenScenarios(request.problem, getScenarios(request, stream, count));
