import { inlineRunner } from '#planning';
import { sum } from '#statistics';
import { type AdviceInput, type AdviceOptions, STRATEGIES } from './advice.types.js';
import { applyAssumptions } from './assumptions.js';
import { mapConcurrently } from './concurrency.js';
import { type LanguageGroupSimulator, createGroupSimulators, estimateWork } from './language-group-simulator.js';
import { buildPastDays } from './past-days.js';
import { type ReplayedDay, summarizeReplay } from './replay-summary.js';

/** In the units of `estimateWork`. A work budget, unlike a timeout, gives the same advice on every machine. */
const REPLAY_WORK_BUDGET = 50_000;
const MIN_REPLAY_DAYS = 56;
/** Cost of simulating all three strategies, relative to the full plan alone. */
const SIMULATIONS_PER_DAY = 1.5;

function estimateDailyWork({ sessions }: AdviceInput, groups: LanguageGroupSimulator[]): number {
  const days = new Set(sessions.map(({ date }) => date)).size;
  const getMeanDailyPatients = ({ languages }: LanguageGroupSimulator) =>
    sessions.filter(({ language }) => languages.includes(language)).length / days;
  return SIMULATIONS_PER_DAY * sum(groups.map((group) => estimateWork(getMeanDailyPatients(group))));
}

/** Replays the log with the present roster under each strategy. `maxDays` overrides the work budget. */
export async function replayLog(input: AdviceInput, options: AdviceOptions & { maxDays?: number }) {
  const { seed = 1, effort = 1, runner = inlineRunner, onProgress } = options;
  const resolved = applyAssumptions(input);
  const { site, roster } = resolved;
  const languages = [...new Set(input.sessions.map(({ language }) => language))].sort();
  const replayContext = { site, roster, agencies: input.agencies, seed, runner };
  const groups = createGroupSimulators(languages, replayContext);
  const dailyWork = estimateDailyWork(input, groups);
  const maxDays = options.maxDays ?? effort * Math.max(MIN_REPLAY_DAYS, REPLAY_WORK_BUDGET / dailyWork);
  const past = buildPastDays(input, site, { maxDays, seed });

  let startedDayCount = 0;
  const days = await mapConcurrently(past.days, runner.threads, async (day): Promise<ReplayedDay> => {
    onProgress?.({ stage: 'Replaying past days', done: startedDayCount++, total: past.days.length });
    const [dragoman, meanDay, remoteOnly] = await Promise.all(
      STRATEGIES.map((strategy) => Promise.all(groups.map((group) => group.simulate(day, strategy)))),
    );
    return { ...day, dragoman, meanDay, remoteOnly };
  });

  const summary = summarizeReplay(days, past.loggedDays, input.sessions);
  return { resolved, replayContext, groups, dailyWork, past, days, summary };
}
