import { formatWeeklyHours } from '#department-files';
import { type Interpreter, toMinuteOfDay, type Weekday, WEEKDAYS, type WeeklyHours } from '#reference';
import { canInterpret } from '#staffing';
import { sum } from '#statistics';
import { formatMinuteOfDay } from '#time';
import type { AnnualEstimate, ShiftChange } from './advice.types.js';
import { type DayOutcome, getPaidAmount } from './day-outcome.js';
import type { LanguageGroupSimulator } from './language-group-simulator.js';
import type { PastDay } from './past-days.js';
import { preselectCandidates, type SearchContext, estimateEvaluationWork } from './search-context.js';
import {
  computeHourlyCoverage,
  isWithinHorizon,
  getShiftMinutes,
  type DatedOutcome,
  buildWeekProfile,
} from './week-profile.js';
import { annualize, estimateAnnualTotal, isSignificantlyPositive } from './annual-estimate.js';
import type { ProposedRosters } from './sensitivity-analysis.js';
import { findLostCover } from './staff-cover.js';

interface ShiftMove {
  person: Interpreter;
  moved: Interpreter;
  /** Weekly saving in dollars, estimated from the week profile. */
  estimatedSaving: number;
}

/** A smaller saving does not justify changing an employee's hours. */
const MIN_YEARLY_SAVING_DOLLARS = 1500;
const MAX_CANDIDATES_PER_ROUND = 3;
const MAX_CHANGES_PER_GROUP = 3;
/** Fraction of the vacated sessions that must be bought in. Colleagues absorb the rest. */
const SHARE_LOST = 0.6;

/** Returns `person` with every shift and the lunch break delayed by `hours`. */
function delayShifts(person: Interpreter, hours: number): Interpreter {
  const delayTime = (time: string) => (toMinuteOfDay(time) + 60 * hours + 1440) % 1440;
  const delayHours = <Shift extends { from: string; to: string }>(shift: Shift): Shift => ({
    ...shift,
    from: formatMinuteOfDay(delayTime(shift.from)),
    to: formatMinuteOfDay(delayTime(shift.to) || 1440),
  });
  const weeklyHours: WeeklyHours = {};
  for (const [day, windows] of Object.entries(person.weeklyHours ?? {})) {
    weeklyHours[day as Weekday] = windows.map(delayHours);
  }
  const { lunch } = person;
  return {
    ...person,
    weeklyHours,
    datedShifts:
      person.datedShifts &&
      Object.fromEntries(Object.entries(person.datedShifts).map(([date, shifts]) => [date, shifts.map(delayHours)])),
    lunch: lunch?.at ? { ...lunch, at: formatMinuteOfDay(delayTime(lunch.at)) } : lunch,
  };
}

function findBestMove(
  person: Interpreter,
  simulatedDays: DatedOutcome[],
  { site }: SearchContext,
): ShiftMove | undefined {
  const paidExpenses = simulatedDays
    .flatMap(({ outcome }) => outcome.expenses)
    .filter((expense) => expense.paid > 0 && canInterpret(person, expense.language));
  const price = sum(paidExpenses.map(({ paid }) => paid)) / sum(paidExpenses.map(({ minutes }) => minutes));
  const bills = buildWeekProfile(simulatedDays, (expense) =>
    canInterpret(person, expense.language) ? expense.paid : 0,
  );
  const currentWorkProfile = buildWeekProfile(simulatedDays, ({ interpreter, minutes }) =>
    interpreter === person.id ? SHARE_LOST * price * minutes : 0,
  );
  const present = computeHourlyCoverage(person.weeklyHours ?? {});
  return Array.from({ length: 23 }, (_, step) => delayShifts(person, step + 1))
    .filter(({ weeklyHours }) =>
      Object.values(weeklyHours ?? {})
        .flat()
        .every((hours) => isWithinHorizon(hours, site.settings.horizon)),
    )
    .map((moved): ShiftMove => {
      const gains = computeHourlyCoverage(moved.weeklyHours ?? {}).map(
        (share, hour) => (share - present[hour]) * (share > present[hour] ? bills[hour] : currentWorkProfile[hour]),
      );
      return { person, moved, estimatedSaving: sum(gains) };
    })
    .filter(({ estimatedSaving: promise }) => 52 * promise > MIN_YEARLY_SAVING_DOLLARS)
    .sort((left, right) => right.estimatedSaving - left.estimatedSaving)
    .at(0);
}

function canMove({ employment, weeklyHours }: Interpreter): boolean {
  const days = WEEKDAYS.map((day) => weeklyHours?.[day] ?? []).filter((windows) => windows.length > 0);
  return (
    employment === 'full-time' && days.length > 0 && days.flat().every((hours) => getShiftMinutes(hours) <= 16 * 60)
  );
}

async function findGroupShiftChanges(group: LanguageGroupSimulator, context: SearchContext) {
  const { trainingDays, holdoutDays } = context;
  const changes: Omit<ShiftChange, 'lostCover'>[] = [];
  const holdoutSavings: number[][] = [];
  let roster = group.roster;
  while (changes.length < MAX_CHANGES_PER_GROUP && context.hasBudget()) {
    const before = roster;
    const applyMove = ({ moved }: ShiftMove) => before.map((person) => (person.id === moved.id ? moved : person));
    const measureSavings = async (move: ShiftMove, days: PastDay[], withPriced = false) => {
      const [current, proposed] = await Promise.all(
        [before, applyMove(move)].map((people) => group.simulateDays(days, people)),
      );
      const getCost = ({ total }: DayOutcome) => getPaidAmount(total) + (withPriced ? total.priced : 0);
      return days.map((_, index) => getCost(current[index]) - getCost(proposed[index]));
    };
    const outcomes = await group.simulateDays(trainingDays, before);
    const simulatedDays = trainingDays.map(({ date }, index) => ({ date, outcome: outcomes[index] }));
    const moves = before
      .filter((person) => canMove(person) && !changes.some(({ interpreterId }) => interpreterId === person.id))
      .flatMap((person) => findBestMove(person, simulatedDays, context) ?? [])
      .sort((left, right) => right.estimatedSaving - left.estimatedSaving);
    const getMoveKey = ({ person }: ShiftMove) => JSON.stringify([person.languages, person.weeklyHours]);
    const distinct = moves.filter(
      (move, index) => moves.findIndex((right) => getMoveKey(right) === getMoveKey(move)) === index,
    );
    const shortlist = distinct.slice(0, MAX_CANDIDATES_PER_ROUND);
    let best: { move: ShiftMove; saving: number } | undefined;
    for (const move of await preselectCandidates(shortlist, group, context, measureSavings)) {
      const savings = await measureSavings(move, trainingDays);
      const saving = annualize(trainingDays, savings);
      // The saving must stay positive once waiting and remote-quality penalties are included.
      const isAcceptable =
        isSignificantlyPositive(trainingDays, savings) &&
        annualize(trainingDays, await measureSavings(move, trainingDays, true)) > 0;
      if (isAcceptable && saving > (best?.saving ?? MIN_YEARLY_SAVING_DOLLARS)) best = { move, saving };
    }
    if (!best) break;
    const { person, moved } = best.move;
    const savings = await measureSavings(best.move, holdoutDays);
    const { value: yearlySaving, interval90 } = estimateAnnualTotal(holdoutDays, savings);
    if (yearlySaving < MIN_YEARLY_SAVING_DOLLARS) break;
    roster = applyMove(best.move);
    holdoutSavings.push(savings);
    const [presentShift, shift] = [person, moved].map(({ weeklyHours }) => formatWeeklyHours(weeklyHours ?? {}));
    const { id: interpreterId, name, languages } = person;
    changes.push({
      interpreterId,
      name,
      languages,
      presentShift,
      shift,
      weeklyHours: moved.weeklyHours ?? {},
      yearlySaving,
      interval90,
    });
  }
  const addLostCover = (change: (typeof changes)[number]): ShiftChange => {
    const index = roster.findIndex(({ id }) => id === change.interpreterId);
    return { ...change, lostCover: findLostCover(index, [group.roster, roster], context.site.settings.horizon) };
  };
  return { changes: changes.map(addLostCover), roster, holdoutSavings };
}

/** Finds existing shifts that would save money at other hours of the same days. */
export async function findShiftChanges(
  groups: LanguageGroupSimulator[],
  context: SearchContext,
): Promise<{ changes: ShiftChange[]; saving: AnnualEstimate | null; rosters: ProposedRosters }> {
  const changes: ShiftChange[] = [];
  const holdoutSavings: number[][] = [];
  const rosters: ProposedRosters = new Map();
  const getWork = (group: LanguageGroupSimulator) => estimateEvaluationWork(group, context);
  for (const group of groups.toSorted((left, right) => getWork(left) - getWork(right))) {
    const result = await findGroupShiftChanges(group, context);
    changes.push(...result.changes);
    holdoutSavings.push(...result.holdoutSavings);
    rosters.set(group, result.roster);
  }
  const dailyTotals = context.holdoutDays.map((_, index) => sum(holdoutSavings.map((savings) => savings[index])));
  return {
    changes: changes.sort((left, right) => right.yearlySaving - left.yearlySaving),
    saving: changes.length > 0 ? estimateAnnualTotal(context.holdoutDays, dailyTotals) : null,
    rosters,
  };
}
