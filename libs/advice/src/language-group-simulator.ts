import { isPlannableLanguage } from '#forecast';
import { canServe } from '#languages';
import {
  type DayFile,
  type DayForecast,
  type PlayedDay,
  type PlayedVisit,
  playDayTask,
  quickPlanTask,
  type TaskRunner,
} from '#planning';
import { type Agency, type Interpreter, isOpenOn, type Site } from '#reference';
import { buildDayInterpreters, computeHourlyDemand, priceVendorsForDay, getDayTerms, findVendors } from '#staffing';
import { toEpochDay } from '#time';
import type { Strategy } from './advice.types.js';
import { mapConcurrently } from './concurrency.js';
import { type DayOutcome, computeDayOutcome } from './day-outcome.js';
import type { PastDay, PastVisit } from './past-days.js';

export interface ReplayContext {
  site: Site;
  roster: Interpreter[];
  agencies: Agency[];
  seed: number;
  runner: TaskRunner;
  /** Changes the roster of each day, for a sensitivity analysis. */
  adjustRoster?: (roster: Interpreter[], date: string) => Interpreter[];
}

const DEFAULT_PLACE_ID = 'hospital';
const LARGE_GROUP_PATIENTS = 60;

/** Languages that share interpreters. Each group is planned and simulated independently. */
export class LanguageGroupSimulator {
  readonly roster: Interpreter[];
  /** Deterministic count of the work done so far, in the units of `estimateWork`. */
  work = 0;
  /** Keyed by the interpreters available on the day, so that a change to another weekday is a cache hit. */
  private readonly outcomesByAvailableStaff = new Map<string, Promise<DayOutcome>>();
  /** Keyed by the whole roster. A search repeats queries, and even building the day file is expensive. */
  private readonly outcomesByRoster = new Map<string, Promise<DayOutcome>>();
  /** Keyed by who works, so that strategies which order the same interpreters share one simulation. */
  private readonly simulationsByTeam = new Map<string, Promise<PlayedDay>>();

  constructor(
    readonly languages: string[],
    private readonly context: ReplayContext,
  ) {
    this.roster = context.roster.filter((person) => languages.some((language) => canServeLanguage(person, language)));
  }

  getVisits(day: PastDay): PastVisit[] {
    return day.visits.filter(({ patient }) => this.languages.includes(patient.language));
  }

  /** Plans `day` with `roster` from its forecast, then simulates dispatch of the logged sessions. */
  simulate(day: PastDay, strategy: Strategy = 'dragoman', roster = this.roster): Promise<DayOutcome> {
    const changed = roster.filter((person, index) => person !== this.roster[index]);
    const key = `${day.date} ${strategy} ${roster.length} ${JSON.stringify(changed)}`;
    return this.outcomesByRoster.getOrInsertComputed(key, () => this.planAndSimulate(day, strategy, roster));
  }

  /** Returns the outcome of each of `days` under Dragoman's plans. */
  simulateDays(days: PastDay[], roster: Interpreter[]): Promise<DayOutcome[]> {
    return mapConcurrently(days, this.context.runner.threads, (day) => this.simulate(day, 'dragoman', roster));
  }

  private planAndSimulate(day: PastDay, strategy: Strategy, roster: Interpreter[]): Promise<DayOutcome> {
    const { site, agencies, adjustRoster } = this.context;
    const visits = this.getVisits(day);
    const { start, end } = site.settings.horizon;
    const isOpen = isOpenOn(site, day.date);
    const isOnSite = ({ patient }: PastVisit) =>
      isOpen && isPlannableLanguage(patient.language) && start <= patient.at && patient.at < end;
    const onSite = visits.filter(isOnSite);
    const people = adjustRoster?.(roster, day.date) ?? roster;
    const file = this.buildDayFile(day, onSite, strategy === 'remoteOnly' ? null : agencies, people);
    const key = `${day.date} ${strategy} ${JSON.stringify(file.interpreters)}`;
    return this.outcomesByAvailableStaff.getOrInsertComputed(key, async () => {
      const isPlanned = isOpen && this.languages.some(isPlannableLanguage);
      const played = isPlanned ? await this.runDay(day, file, onSite, strategy) : { visits: [], shifts: [] };
      const remote = visits
        .filter((visit) => visit.came && !isOnSite(visit))
        .map((visit) => serveRemotely(visit, site));
      const allVisits = [...played.visits, ...remote];
      return computeDayOutcome({ ...played, visits: allVisits }, visits, file, this.languages, day.chargedShare);
    });
  }

  private async runDay(day: PastDay, file: DayFile, visits: PastVisit[], strategy: Strategy): Promise<PlayedDay> {
    const { runner } = this.context;
    this.work += estimateWork(visits.length);
    // With one seed for all dates, the error of the scenario sample would repeat daily and escape the intervals.
    const seed = this.context.seed + toEpochDay(day.date);
    const options = { seed, samples: getSampleCount(visits.length), meanDay: strategy === 'meanDay' };
    const canHire = file.interpreters.some(({ employment }) => employment === 'part-time');
    const team = canHire ? await runner.run(quickPlanTask, { file, options }) : { hires: [] as string[] };
    const interpreters = file.interpreters.filter(
      ({ id, employment, onCall }) => employment === 'full-time' || onCall || team.hires.includes(id),
    );
    const key = JSON.stringify([day.date, interpreters, team.hires.length > 0 && team]);
    return this.simulationsByTeam.getOrInsertComputed(key, () =>
      runner.run(playDayTask, { file: { ...file, interpreters }, team, realDay: toRealDay(visits) }),
    );
  }

  /** If `agencies` is null, only full-time staff are included. */
  private buildDayFile(day: PastDay, visits: PastVisit[], agencies: Agency[] | null, roster: Interpreter[]): DayFile {
    const { site } = this.context;
    const { horizon, travel } = site.settings;
    const outpatients = visits.filter(({ isBooked }) => isBooked).map(({ patient }) => patient);
    const demand = { horizon, inpatients: [], outpatients, forecast: this.filterForecast(day.forecast) };
    const people = agencies ? roster : roster.filter(({ employment }) => employment === 'full-time');
    const interpreters = buildDayInterpreters(
      { site, date: day.date, roster: people, agencies: agencies ?? [] },
      demand,
    );
    const terms = getDayTerms(priceVendorsForDay(site, day.date, () => computeHourlyDemand(demand)).settings);
    // A site without places still has the walk between its rooms.
    const travelMinutes = terms.travelMinutes ?? { [DEFAULT_PLACE_ID]: { [DEFAULT_PLACE_ID]: travel.withinMinutes } };
    return withoutUndefined({ version: 1, date: day.date, ...terms, travelMinutes, ...demand, interpreters });
  }

  private filterForecast(forecast: DayForecast): DayForecast {
    const pickLanguages = <Value>(values: Record<string, Value> = {}) =>
      Object.fromEntries(Object.entries(values).filter(([language]) => this.languages.includes(language)));
    return {
      ...forecast,
      emergencyArrivalsPerHour: pickLanguages(forecast.emergencyArrivalsPerHour),
      emergencyRateCv: pickLanguages(forecast.emergencyRateCv),
      emergencyMinutesByLanguage: pickLanguages(forecast.emergencyMinutesByLanguage),
      outpatientMinutesByLanguage: pickLanguages(forecast.outpatientMinutesByLanguage),
      sameDayBookingsPerHour: pickLanguages(forecast.sameDayBookingsPerHour),
    };
  }
}

/** A large group needs fewer scenarios, because its daily totals vary less. */
function getSampleCount(patientCount: number): number {
  return patientCount > LARGE_GROUP_PATIENTS ? 4 : 8;
}

/** Approximates the milliseconds needed to plan and simulate a day with this many patients. */
export function estimateWork(patientCount: number): number {
  return 8 + 0.1 * getSampleCount(patientCount) * patientCount ** 1.6;
}

function withoutUndefined<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value)) as Value;
}

function canServeLanguage({ languages }: Interpreter, language: string): boolean {
  return languages.some((spokenLanguage) => canServe(spokenLanguage, language));
}

function toRealDay(visits: PastVisit[]) {
  const booked = visits.filter(({ isBooked }) => isBooked);
  return withoutUndefined({
    outpatientMinutes: Object.fromEntries(booked.map(({ patient, minutes }) => [patient.id, minutes])),
    noShows: booked.filter(({ came }) => !came).map(({ patient }) => patient.id),
    emergencies: visits
      .filter(({ isBooked, came }) => came && !isBooked)
      .map(({ patient, minutes, class: kind }) => ({ ...patient, minutes, class: kind })),
  });
}

/** Serves a visit outside the plan, such as on a closed day, by its first vendor. */
function serveRemotely({ patient, minute, minutes, class: kind }: PastVisit, { settings }: Site): PlayedVisit {
  const vendor = findVendors(settings, patient.language).at(0);
  return {
    patient: patient.id,
    class: kind,
    language: patient.language,
    mode: vendor ? 'remote' : 'none',
    interpreter: null,
    start: vendor ? minute : null,
    waitMinutes: 0,
    minutes,
    paidToVendor: minutes * (vendor?.pricePerMinute ?? 0),
    waitingCost: 0,
    remotePenalty: minutes * (vendor?.qualityPenaltyPerMinute ?? 0),
  };
}

export function createGroupSimulators(languages: string[], context: ReplayContext): LanguageGroupSimulator[] {
  let groups = languages.map((language) => [language]);
  const mergeGroups = (belongs: (language: string) => boolean) => {
    const joined = groups.filter((group) => group.some(belongs));
    if (joined.length > 1) groups = [...groups.filter((group) => !joined.includes(group)), joined.flat()];
  };
  for (const person of context.roster) mergeGroups((language) => canServeLanguage(person, language));
  for (const spokenLanguage of languages) mergeGroups((language) => canServe(spokenLanguage, language));
  return groups.map((group) => new LanguageGroupSimulator(group, context));
}
