import { formatWeeklyHours } from '#department-files';
import { isPlannableLanguage } from '#forecast';
import { canServe } from '#languages';
import { type Interpreter, interpreterSchema, getWeekday, type WeeklyHours } from '#reference';
import { sum } from '#statistics';
import type { Advice, ProposedPosition } from './advice.types.js';
import { getPaidAmount } from './day-outcome.js';
import type { LanguageGroupSimulator } from './language-group-simulator.js';
import type { PastDay } from './past-days.js';
import { getScheduleWeight, type ShiftSuggestion, suggestShifts } from './shift-suggestions.js';
import { preselectCandidates, type SearchContext, estimateEvaluationWork } from './search-context.js';
import { getShiftMinutes, buildWeekProfile } from './week-profile.js';
import type { ProposedRosters } from './sensitivity-analysis.js';
import { WEEKS_PER_YEAR, estimateAnnualTotal, isSignificantlyPositive } from './annual-estimate.js';

/** The daily savings from one new employee. `money` is net of wages, and `whole` adds the penalties avoided. */
type DailySavings = Record<'money' | 'whole' | 'inPerson', number[]>;

const MAX_POSITIONS = 40;
/** Minimum ratio of avoided spending to wages. Avoided penalties may justify only the remainder. */
const MIN_WAGE_COVERAGE = 0.85;

function isWageCoverageMet({ yearlyMoneySaving, yearlyWages }: ProposedPosition): boolean {
  return yearlyWages + yearlyMoneySaving >= MIN_WAGE_COVERAGE * yearlyWages;
}

/** Greedy search for the new positions that pay for themselves in one language group. */
class PositionSearch {
  readonly chosen: Interpreter[] = [];
  /** The most promising language first. */
  shortlists: { language: string; shifts: ShiftSuggestion[] }[] = [];
  private readonly exhaustedLanguages = new Set<string>();

  constructor(
    readonly group: LanguageGroupSimulator,
    private readonly context: SearchContext,
  ) {}

  /** Estimated saving per unit of work, so that a large group cannot use up the budget of the small ones. */
  get priority(): number {
    return this.shortlists[0].shifts[0].estimatedSaving / estimateEvaluationWork(this.group, this.context);
  }

  async evaluateNextCandidate(): Promise<void> {
    const { group, context, chosen } = this;
    const [{ language, shifts }] = this.shortlists;
    const people = shifts.map(({ weeklyHours }) => this.createEmployee(language, weeklyHours));
    const getScore = ({ yearlySaving, yearlyMoneySaving, weeklyHours }: ProposedPosition) =>
      (yearlySaving + yearlyMoneySaving) * getScheduleWeight(weeklyHours);
    const candidates = await preselectCandidates(
      people,
      group,
      context,
      async (person, days) => (await this.measurePosition(person, chosen, days)).daily.money,
    );
    const measured = await Promise.all(
      candidates.map((person) => this.measurePosition(person, chosen, context.trainingDays)),
    );
    const [best] = measured
      .filter(
        ({ position, daily }) =>
          isSignificantlyPositive(context.trainingDays, daily.whole) && isWageCoverageMet(position),
      )
      .sort((left, right) => getScore(right.position) - getScore(left.position));
    if (best) chosen.push(best.person);
    else this.exhaustedLanguages.add(language);
    // Simulates the holdout days now, so that they count against the work budget. The results are cached.
    await this.simulate(context.holdoutDays, chosen);
    await this.updateShortlists();
  }

  async measurePosition(person: Interpreter, otherHires: Interpreter[], days: PastDay[]) {
    const weeklyHours = person.weeklyHours ?? {};
    const [before, after] = await Promise.all(
      [otherHires, [...otherHires, person]].map((added) => this.simulate(days, added)),
    );
    const daily: DailySavings = { money: [], whole: [], inPerson: [] };
    days.forEach(({ date }, index) => {
      const [without, withPerson] = [before[index].total, after[index].total];
      const hours = sum((weeklyHours[getWeekday(date)] ?? []).map(getShiftMinutes)) / 60;
      const money = getPaidAmount(without) - getPaidAmount(withPerson) - hours * this.context.staffPerHour;
      daily.money.push(money);
      daily.whole.push(money + without.priced - withPerson.priced);
      daily.inPerson.push(withPerson.inPerson - without.inPerson);
    });
    const [total, money, inPerson] = [daily.whole, daily.money, daily.inPerson].map((values) =>
      estimateAnnualTotal(days, values),
    );
    const hoursAWeek = sum(Object.values(weeklyHours).flat().map(getShiftMinutes)) / 60;
    const position: ProposedPosition = {
      language: person.languages[0],
      weeklyHours,
      shift: formatWeeklyHours(weeklyHours),
      hoursAWeek,
      yearlyWages: Math.round(hoursAWeek * WEEKS_PER_YEAR * this.context.staffPerHour),
      yearlySaving: total.value,
      interval90: total.interval90,
      yearlyMoneySaving: money.value,
      moneyInterval90: money.interval90,
      moreInPerson: inPerson.value,
    };
    return { person, position, daily };
  }

  private simulate(days: PastDay[], added: Interpreter[]) {
    return this.group.simulateDays(days, [...this.group.roster, ...added]);
  }

  async updateShortlists(): Promise<void> {
    const { trainingDays } = this.context;
    const outcomes = await this.simulate(trainingDays, this.chosen);
    const played = trainingDays.map(({ date }, index) => ({ date, outcome: outcomes[index] }));
    this.shortlists = this.group.languages
      .filter((language) => isPlannableLanguage(language) && !this.exhaustedLanguages.has(language))
      .map((language) => {
        const profile = buildWeekProfile(played, (expense) =>
          canServe(language, expense.language) ? expense.paid : 0,
        );
        return { language, shifts: suggestShifts(profile, this.context) };
      })
      .filter(({ shifts }) => shifts.length > 0)
      .sort((left, right) => right.shifts[0].estimatedSaving - left.shifts[0].estimatedSaving);
  }

  private createEmployee(language: string, weeklyHours: WeeklyHours): Interpreter {
    const { staffPerHour: perHour } = this.context;
    const id = `new position ${this.chosen.length + 1}`;
    const terms = { employment: 'full-time', perHour, overtimePerHour: 1.5 * perHour, lunch: {} };
    return interpreterSchema.parse({ id, name: id, languages: [language], weeklyHours, ...terms });
  }
}

/** Selects positions on the training days and measures them on the holdout days. `isCutShort` is true if a limit ended the search. */
export async function findPositions(
  groups: LanguageGroupSimulator[],
  context: SearchContext,
): Promise<
  Pick<Advice, 'positions' | 'positionsSaving' | 'unconfirmed'> & { isCutShort: boolean; rosters: ProposedRosters }
> {
  const searches = groups.map((group) => new PositionSearch(group, context));
  for (const search of searches) await search.updateShortlists();
  const findNextSearch = () =>
    searches
      .filter(({ shortlists }) => shortlists.length > 0)
      .sort((left, right) => right.priority - left.priority)
      .at(0);
  const hasRoom = () => sum(searches.map(({ chosen }) => chosen.length)) < MAX_POSITIONS;
  for (let next = findNextSearch(); next && hasRoom() && context.hasBudget(); next = findNextSearch())
    await next.evaluateNextCandidate();

  const [positions, unconfirmed]: ProposedPosition[][] = [[], []];
  const effects: DailySavings[] = [];
  const rosters: ProposedRosters = new Map();
  for (const search of searches) {
    let kept: Interpreter[] = [];
    for (const person of search.chosen) {
      const { position, daily } = await search.measurePosition(person, kept, context.holdoutDays);
      // A position that increases spending needs a positive lower confidence bound.
      const saving = position.yearlyMoneySaving > 0 ? position.yearlySaving : position.interval90[0];
      const isConfirmed = saving > 0 && isWageCoverageMet(position);
      (isConfirmed ? positions : unconfirmed).push(position);
      if (!isConfirmed) continue;
      effects.push(daily);
      kept = [...kept, person];
      rosters.set(search.group, [...search.group.roster, ...kept]);
    }
  }
  const estimateCombinedSaving = (key: 'money' | 'whole') =>
    estimateAnnualTotal(
      context.holdoutDays,
      context.holdoutDays.map((_, index) => sum(effects.map((effect) => effect[key][index]))),
    );
  return {
    positions: positions.sort((left, right) => right.yearlySaving - left.yearlySaving),
    positionsSaving:
      effects.length > 0 ? { ...estimateCombinedSaving('whole'), money: estimateCombinedSaving('money') } : null,
    unconfirmed,
    rosters,
    isCutShort: findNextSearch() !== undefined,
  };
}
