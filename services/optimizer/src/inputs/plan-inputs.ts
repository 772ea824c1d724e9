import { Injectable } from '@nestjs/common';
import { And, DataSource, type EntityManager, In, LessThan, MoreThanOrEqual } from 'typeorm';
import { EventProgress } from '#events';
import { isInputError, getErrorMessage } from '#input';
import type { DayFile } from '#planning';
import { Clock } from '#platform';
import { FeedRepository, type Site } from '#reference';
import { getCutOffTime, isWorking, canInterpret } from '#staffing';
import {
  createEveningWarning,
  Evening,
  type EveningWarning,
  type Plan,
  PlanningFeed,
  PlanningRequest,
  type RequestDetails,
} from '#tables/optimizer';
import { toInstant, MINUTE_MS } from '#time';
import { findAppointments } from '../ahead/appointments.js';
import { selectDueAppointments } from '../ahead/rule-bookings.js';
import { getDaysAhead, getLeadDaysByAgency } from '../ahead/early-booking.js';
import { type DateState, DateStateReader } from '../date-state.js';
import { buildDayFile, type BuiltDay } from '../day/day-file-builder.js';
import { getStaleFeedWarnings } from './feed-freshness.js';
import { type ChosenForecast, ForecastSource, filterForecastByLanguages, getPriorForecast } from './forecast-source.js';

const LATE_AFTER_MS = 30 * MINUTE_MS;

export interface PlanDay extends BuiltDay {
  forecastVersion: number | null;
  /** For a review: the same day with the team pinned as it is ordered. */
  asOrdered?: DayFile;
}

/** Builds a date's day file. It waits at most `timeoutMs` for other services. */
@Injectable()
export class PlanInputReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly progress: EventProgress,
    private readonly states: DateStateReader,
    private readonly feeds: FeedRepository,
    private readonly forecasts: ForecastSource,
  ) {}

  async readPlanDay(site: Site, plan: Plan, timeoutMs: number, signal: AbortSignal): Promise<PlanDay> {
    const { manager } = this.dataSource;
    const { siteId, date } = plan;
    const [isCaughtUp, forecast] = await Promise.all([
      this.progress.waitUntilCaughtUp(['optimizer'], timeoutMs, signal),
      this.forecasts.getForecast(site, date, timeoutMs, signal),
    ]);
    const state = await this.states.read(manager, site, await manager.findOneByOrFail(Evening, { siteId, date }));
    const languages = plan.purpose === 'early' ? await this.findEarlyLanguages(manager, state) : null;
    const isInScope = ({ language, status }: PlanningRequest) =>
      !languages || (status === 'booked' && language !== null && canInterpret({ languages }, language));
    const requests = (await this.readRequests(manager, state)).filter(isInScope);
    const inputs = {
      ...state,
      lines: state.hires,
      requests,
      emergencyUnit: await this.findEmergencyUnit(manager, site),
    };
    const inputWarnings = await this.getInputWarnings(site, plan, isCaughtUp);
    const build = (fullForecast: ChosenForecast): PlanDay => {
      const chosen = languages ? filterForecastByLanguages(languages, fullForecast) : fullForecast;
      const { warnings, ...day } = buildDayFile({ ...inputs, plan, forecast: chosen });
      const asOrdered =
        plan.purpose === 'review'
          ? buildDayFile({ ...inputs, plan: buildOrderedTeamPlan(state), forecast: chosen }).dayFile
          : undefined;
      return {
        ...day,
        asOrdered,
        forecastVersion: chosen.version,
        warnings: [...inputWarnings, ...chosen.warnings, ...warnings],
      };
    };
    try {
      return build(forecast);
    } catch (error) {
      if (!isInputError(error)) throw error;
      return build(getPriorForecast(site, `The forecast cannot be used (${getErrorMessage(error)})`));
    }
  }

  /** Builds the current day file with the ordered team, and without hire candidates or forecast arrivals. */
  async buildCurrentDayFile(manager: EntityManager, state: DateState): Promise<DayFile> {
    const { outpatientMinutes, emergencyMinutes } = state.site.settings.priors;
    const forecast = {
      forecast: { emergencyArrivalsPerHour: {}, outpatientMinutes, emergencyMinutes },
      outpatientMinutesByBookedLength: {},
    };
    const requests = await this.readRequests(manager, state);
    const { hires, callIns = [], nightBefore } = state;
    const engaged = new Set(
      [...hires, ...callIns, ...(nightBefore?.hires ?? []), ...(nightBefore?.callIns ?? [])].map(
        (entry) => entry.interpreterId,
      ),
    );
    const roster = state.roster.filter(
      ({ id, employment, onCall }) => employment === 'full-time' || onCall || engaged.has(id),
    );
    return buildDayFile({
      ...state,
      roster,
      agencies: [],
      lines: hires,
      requests,
      forecast,
      plan: buildOrderedTeamPlan(state),
    }).dayFile;
  }

  /**
   * Returns the languages with a booking inside some agency's lead time, or with a line that is already booked early.
   */
  async findEarlyLanguages(manager: EntityManager, state: DateState): Promise<string[]> {
    const booked = (await this.readRequests(manager, state)).filter(
      ({ status, interpreter }) => status === 'booked' && interpreter === 'needed',
    );
    const requiredLanguages = [...new Set(booked.flatMap(({ language }) => language ?? []))].filter(
      (language) => Math.max(...getLeadDaysByAgency(state, language).values()) >= getDaysAhead(state),
    );
    const bookedLanguages = state.hires
      .filter((line) => isWorking(line) && !line.byHand)
      .flatMap(({ languages }) => languages);
    const dueAppointments = selectDueAppointments(state, await findAppointments(manager, state.site, state));
    return [...new Set([...requiredLanguages, ...bookedLanguages, ...dueAppointments.map(({ language }) => language)])];
  }

  /** Returns the most frequent location of the last 100 emergency requests. */
  private async findEmergencyUnit(manager: EntityManager, { id, settings }: Site): Promise<RequestDetails | undefined> {
    if (settings.places.length + settings.modeRules.length === 0) return undefined;
    const rows = await manager.query<RequestDetails[]>(
      `SELECT coalesce(details ->> 'unit', details ->> 'location') AS unit, details ->> 'facility' AS facility,
              details ->> 'building' AS building
       FROM (SELECT details FROM planning_request WHERE site_id = $1 AND class = 'emergency' AND starts_at IS NOT NULL
             ORDER BY starts_at DESC LIMIT 100) AS latest
       GROUP BY 1, 2, 3 ORDER BY count(*) DESC, 1, 2, 3 LIMIT 1`,
      [id],
    );
    return rows.map((row) => ({ ...row, location: row.unit })).at(0);
  }

  private async readRequests(
    manager: EntityManager,
    { site: { id: siteId, timeZone }, date }: DateState,
  ): Promise<PlanningRequest[]> {
    const [start, end] = [toInstant(date, '00:00', timeZone), toInstant(date, '24:00', timeZone)];
    const requests = await manager.find(PlanningRequest, {
      where: [
        { siteId, startsAt: And(MoreThanOrEqual(start), LessThan(end)), status: In(['booked', 'active', 'finished']) },
        { siteId, kind: 'visit', class: 'inpatient', status: 'active' },
      ],
      // Ids are random, so they come last: the same feed then gives the same plan in any installation.
      order: { startsAt: 'ASC', language: 'ASC', minutes: 'ASC', id: 'ASC' },
    });
    return requests.filter(({ startsAt }) => startsAt === null || startsAt < end);
  }

  private async getInputWarnings(site: Site, plan: Plan, isCaughtUp: boolean): Promise<EveningWarning[]> {
    const now = this.clock.now();
    const opening = toInstant(plan.date, site.settings.horizon.start, site.timeZone);
    const cutOff = getCutOffTime(site, plan.date);
    const observedFeeds = await this.dataSource.manager.findBy(PlanningFeed, { siteId: site.id });
    const inputWarnings = getStaleFeedWarnings(
      site,
      observedFeeds,
      await this.feeds.list(site.id),
      now < opening ? now : cutOff,
    );
    if (!isCaughtUp)
      inputWarnings.push(
        createEveningWarning(
          'stale-feed',
          'Some feed messages have not been read yet, so appointments may be missing.',
        ),
      );
    const lateMs = now.getTime() - cutOff.getTime();
    if (plan.purpose === 'cut-off' && lateMs > LATE_AFTER_MS) {
      inputWarnings.push(
        createEveningWarning('late', `This plan was made ${Math.round(lateMs / MINUTE_MS)} minutes after the cut-off.`),
      );
    }
    return inputWarnings;
  }
}

function buildOrderedTeamPlan({ date, hires }: DateState): Pick<Plan, 'date' | 'purpose' | 'team' | 'blocks'> {
  return {
    date,
    purpose: 'adjustment',
    team: hires.filter(isWorking).map(({ interpreterId }) => interpreterId),
    blocks: {},
  };
}
