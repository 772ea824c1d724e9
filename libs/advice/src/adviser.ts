import { getWeekday } from '#reference';
import { sum } from '#statistics';
import type { Advice, AdviceOptions, AdviceInput, LogTotals } from './advice.types.js';
import { listAssumedInputs } from './input-variations.js';
import { replayLog } from './log-replay.js';
import { computeLogTotals } from './log-totals.js';
import { findPositions } from './position-search.js';
import type { ReplayedDay } from './replay-summary.js';
import type { SearchContext } from './search-context.js';
import { analyzeSensitivity, pickVariationDays } from './sensitivity-analysis.js';
import { findShiftChanges } from './shift-search.js';

/** Work budget of each search: a share of the replay's work, with a minimum. */
const SEARCH_WORK_BUDGETS = { positions: { share: 0.6, least: 40_000 }, shifts: { share: 0.15, least: 12_000 } };
/** Work budget of each variation of an assumed input. Each replays at least one day per weekday. */
const VARIATION_WORK_BUDGET = 4000;
/** With fewer holdout days, variations are measured on the training days too. */
const MIN_VARIATION_DAYS = 14;

function computeInPersonShare({ sessions, sessionsWithMode, inPersonSessions }: LogTotals): number | null {
  return 2 * sessionsWithMode > sessions ? Number((inPersonSessions / sessionsWithMode).toFixed(3)) : null;
}

/** Replays a session log through the forecaster, planner and dispatch policy, and searches for staffing changes. */
export async function computeAdvice(input: AdviceInput, options: AdviceOptions = {}): Promise<Advice> {
  const { effort = 1, onProgress } = options;
  const { resolved, replayContext, groups, dailyWork, past, days, summary } = await replayLog(input, options);
  const { site, roster, staffPerHour } = resolved;

  const [trainingDays, holdoutDays] = (['choose', 'report'] as const).map((part) =>
    days.filter((day) => day.part === part),
  );
  const countWeekdays = (replayedDays: ReplayedDay[]) => new Set(replayedDays.map(({ date }) => getWeekday(date))).size;
  const judgesStaff = countWeekdays(holdoutDays) === 7;
  const createSearchContext = (
    stage: string,
    { share, least }: typeof SEARCH_WORK_BUDGETS.positions,
  ): SearchContext => {
    const getWorkDone = () => sum(groups.map(({ work }) => work));
    const [before, limit] = [getWorkDone(), Math.max(effort * least, share * dailyWork * days.length)];
    const hasBudget = () => {
      onProgress?.({ stage, done: Math.min(100, Math.floor((100 * (getWorkDone() - before)) / limit)), total: 100 });
      return getWorkDone() - before < limit;
    };
    return { site, staffPerHour, trainingDays, holdoutDays, hasBudget };
  };
  const searchedGroups = judgesStaff ? groups : [];
  const {
    isCutShort,
    rosters: positionRosters,
    ...employment
  } = await findPositions(searchedGroups, createSearchContext('Trying new positions', SEARCH_WORK_BUDGETS.positions));
  const shiftSearchContext = createSearchContext('Trying other hours for present staff', SEARCH_WORK_BUDGETS.shifts);
  const shifts = await findShiftChanges(searchedGroups, shiftSearchContext);
  const isShiftSearchCutShort = !shiftSearchContext.hasBudget();

  const sensitivity = await analyzeSensitivity(listAssumedInputs(input, resolved), {
    input,
    replayContext,
    groups,
    // The searches have already simulated their proposals on the holdout days.
    days: pickVariationDays(
      holdoutDays.length >= MIN_VARIATION_DAYS ? holdoutDays : days,
      (effort * VARIATION_WORK_BUDGET) / dailyWork,
    ),
    estimates: {
      eveningOrder: summary.savings.remoteOnly,
      assumedOfStaff: summary.charges?.assumedOfStaff ?? null,
      positions: employment.positionsSaving?.money ?? null,
      shiftChanges: shifts.saving,
    },
    proposals: { positions: positionRosters, shiftChanges: shifts.rosters },
    onProgress: (done, total) => onProgress?.({ stage: 'Varying the assumed inputs', done, total }),
  });

  const [from, to] = [past.loggedDays[0].date, past.loggedDays[past.loggedDays.length - 1].date];
  const { sessions } = computeLogTotals(input.sessions.filter(({ date }) => from <= date));
  const log = computeLogTotals(input.sessions);
  const firstDate = input.sessions.reduce((first, { date }) => (date < first ? date : first), from);
  return {
    ...employment,
    shiftChanges: shifts.changes,
    judgesStaff,
    isCallLog: input.isCallLog,
    canBook:
      roster.some(({ employment }) => employment === 'part-time') ||
      input.agencies.some(({ rateCard }) => rateCard.length > 0),
    reallyInPersonShare: computeInPersonShare(log),
    staffPerHour,
    period: { from, to, days: past.loggedDays.length, replayedDays: days.length, sessions },
    log: { from: firstDate, to, ...log },
    sensitivity,
    ...summary,
    assumptions: [
      ...resolved.assumptions,
      ...past.assumptions,
      judgesStaff &&
        `Positions and shifts were chosen on ${trainingDays.length} days. Their savings are measured on the ${holdoutDays.length} days in between.`,
      summary.reallyPaid !== null && 'A row without a charge has an unknown cost, and is not compared with the replay.',
      'A 90% interval covers chance from week to week. A range also covers each assumed input, changed one at a time. Neither covers a change in demand.',
      isShiftSearchCutShort &&
        'The search for better shifts stopped at its limit, so the busiest languages may have others.',
    ].filter((text) => text !== false),
    cautions: [
      ...resolved.cautions,
      ...past.cautions,
      ...(isCutShort
        ? [
            'The search for positions stopped at its limit. There may be further ones: add these to the roster and run it again, or raise the effort.',
          ]
        : []),
    ],
    warnings: input.notes,
  };
}
