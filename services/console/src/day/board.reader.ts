import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { findMissingCredentials, isEligible, listRequiredCredentials } from '#planning';
import { Clock } from '#platform';
import { RosterRepository, type Site } from '#reference';
import {
  buildTravelTable,
  getClosingTime,
  getRemoteModes,
  getRosterHomes,
  getValidCredentials,
  type Home,
  mayWorkAt,
  toTimeInterval,
} from '#staffing';
import { readBoardRows } from '#tables/dispatcher';
import { getLatest, toInstant, toLocalDate } from '#time';
import { describeAssignment } from './assignment.view.js';
import { buildBoardInterpreters, listOffDutyInterpreters } from './board-interpreters.js';
import { listAttentionItems, buildBoardVisits, buildQueue } from './board-visits.js';

interface Candidate {
  terms: Parameters<typeof isEligible>[0];
  homes: Home[];
}

@Injectable()
export class BoardReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly roster: RosterRepository,
    private readonly clock: Clock,
  ) {}

  async read(site: Site, date: string) {
    const now = this.clock.now();
    const today = toLocalDate(now, site.timeZone);
    const rows = await this.dataSource.transaction('REPEATABLE READ', (manager) =>
      readBoardRows(manager, site, date, today),
    );
    const roster = date < today ? [] : await this.roster.list(site.id);
    const interpreters = buildBoardInterpreters(site, roster, rows, now);
    const offDuty = listOffDutyInterpreters(roster, interpreters, date);
    const visits = buildBoardVisits(site, rows, now);
    const createEligibleIdFinder = (candidates: Candidate[]) => {
      const candidatesByDemand = new Map<string, Candidate[]>();
      return (visit: (typeof visits)[number]) => {
        const demand = { language: visit.language, ...visit.needs };
        const startsAt = getLatest(visit.dueAt, now);
        return candidatesByDemand
          .getOrInsertComputed(JSON.stringify(demand), () =>
            candidates.filter(({ terms }) => isEligible(terms, demand)),
          )
          .filter(({ terms, homes }) => mayWorkAt(homes, visit.placeId, startsAt) && !visit.barred.includes(terms.id))
          .map(({ terms }) => terms.id);
      };
    };
    const wholeDate = toTimeInterval(date, { from: '00:00', to: '24:00' }, site.timeZone);
    const callable = offDuty.map((person): Candidate => ({
      terms: {
        id: person.id,
        languages: person.languages,
        credentials: getValidCredentials(person, date),
        gender: person.gender ?? undefined,
        employment: 'full-time',
        regularMinutes: 0,
        overtimePerHour: 0,
      },
      homes: getRosterHomes(site, date, person, [wholeDate]),
    }));
    const findMissingByInterpreter = ({ needs: { requires } }: (typeof visits)[number]) =>
      (requires?.credential ? [...interpreters, ...callable] : [])
        .map(({ terms }) => [terms.id, findMissingCredentials(terms.credentials, requires)] as const)
        .filter(([, missing]) => missing.length > 0);
    const [findEligibleIds, findCallableIds] = [interpreters, callable].map(createEligibleIdFinder);
    return {
      date,
      now,
      planned: rows.planned,
      places: site.settings.places,
      travelMinutes: buildTravelTable(site.settings) ?? {},
      interpreters,
      offDuty,
      opensAt: toInstant(date, site.settings.horizon.start, site.timeZone),
      closesAt: getClosingTime(site, date),
      assignments: rows.assignments.map((assignment) => describeAssignment(assignment, now)),
      visits: visits.map((visit) => ({
        ...visit,
        remoteModes: getRemoteModes(visit.language),
        eligible: findEligibleIds(visit),
        requiredCredentials: listRequiredCredentials(visit.needs.requires),
        missingCredentials: Object.fromEntries(findMissingByInterpreter(visit)),
        callable: findCallableIds(visit),
      })),
      queue: buildQueue(visits),
      attention: listAttentionItems(visits),
    };
  }
}
