// For going through many days: a plan without its report, and one day as it really went.
import { proposeBlocks } from '../offline/block/block-search.js';
import type { Task } from '../offline/index.js';
import { WorkMeter } from '../offline/work-meter.js';
import type { DayFile } from '../problem/day-file/day-file.types.js';
import { buildMeanScenario, countExpectedVisits, filterScenarios } from '../problem/index.js';
import type { HiredTeam, PlayedDay, QuickPlanOptions, RealDay } from '../reporting/replay.types.js';
import { describeDecision } from '../reporting/result-builder.js';
import { listGroupJobs, mergeSearchResults } from './day-search.js';
import { simulateInline } from './day-simulator.js';
import { searchGroup } from './group-search.js';
import { getMinimalDecision } from './neighborhood.js';
import { findPartTimers, toHire } from './pins.js';
import { createPlanRequest, getScenarios, readOption, withWholeDayMatching } from './plan-request.js';

const DEFAULT_SAMPLES = 8;
const MAX_SAMPLES = 1000;
/** A larger group with blocks starts from the mean day's decision, which the relaxation finds sooner than the search. */
const MAX_VISITS_WITHOUT_PROPOSAL = 15;
const PROPOSING_WORK_PER_VISIT = 1e5;
const EFFORT = { afterProposal: 0.04, fromNoHires: 0.16 };

/** Good hires for the forecast, in this thread. The file is taken as `parseDayFile` returned it. */
export function quickPlan(dayFile: DayFile, options: QuickPlanOptions = {}): HiredTeam {
  const { seed, pinIn, pinOut } = options;
  const request = withWholeDayMatching(
    createPlanRequest({ ...dayFile, scenarios: undefined }, { seed, pinIn, pinOut }),
  );
  const { problem } = request;
  const samples = readOption('samples', options.samples, 1, MAX_SAMPLES) ?? DEFAULT_SAMPLES;
  const meanDay = [buildMeanScenario(problem)];
  const listed = options.meanDay ? meanDay : getScenarios(request, 'quick', samples);
  const jobs = listGroupJobs(
    { ...request, listed },
    { starts: [getMinimalDecision(problem)], shouldSearch: true, shouldExplain: false },
  );
  const results = jobs.map((job) => {
    const { group } = job;
    const visitCount = countExpectedVisits(group);
    if (visitCount <= MAX_VISITS_WITHOUT_PROPOSAL || !group.candidates.some(({ blocks }) => blocks))
      return searchGroup({ ...job, effort: EFFORT.fromNoHires });
    const meter = new WorkMeter(PROPOSING_WORK_PER_VISIT * visitCount);
    const { decision } = proposeBlocks(group, filterScenarios(group, meanDay), meter);
    return searchGroup({ ...job, starts: [decision], effort: EFFORT.afterProposal });
  });
  return describeDecision(problem, mergeSearchResults(results).decision);
}

/** Dispatches one day with given hires. The policy knows the bookings and the forecast, and learns the rest as it happens. */
export function playDay(
  dayFile: DayFile,
  { hires, blocks = [] }: HiredTeam,
  realDay: RealDay,
  { dispatch = 'live' }: { dispatch?: 'live' | 'fast' } = {},
): PlayedDay {
  const noShows = new Set(realDay.noShows);
  const durations = dayFile.outpatients.map(({ id, minutes }): [string, number] => {
    const duration = Object.hasOwn(realDay.outpatientMinutes, id) ? realDay.outpatientMinutes[id] : minutes;
    if (typeof duration !== 'number' && !noShows.has(id)) throw new RangeError(`outpatientMinutes.${id} is missing`);
    return [id, typeof duration === 'number' ? duration : 0];
  });
  const file = { ...dayFile, scenarios: [{ ...realDay, outpatientMinutes: Object.fromEntries(durations) }] };
  const request = createPlanRequest(file, {}, {}, { ignorePins: true });
  const visits = (request.listed ?? []).flat().filter(({ id, booking }) => booking < 0 || !noShows.has(id));
  const decision = findPartTimers(file, hires, 'hires').map(({ interpreter }) => {
    const block = blocks.find((hired) => hired.interpreter === file.interpreters[interpreter].id);
    return toHire(request.problem, { interpreter, block }, 'hires');
  });
  return simulateInline(withWholeDayMatching(request, decision).problem, decision, [visits], dispatch).days[0];
}

export const quickPlanTask: Task<{ file: DayFile; options: QuickPlanOptions }, HiredTeam> = {
  name: 'quickPlan',
  run: ({ file, options }) => quickPlan(file, options),
};

export const playDayTask: Task<{ file: DayFile; team: HiredTeam; realDay: RealDay }, PlayedDay> = {
  name: 'playDay',
  run: ({ file, team, realDay }) => playDay(file, team, realDay),
};
