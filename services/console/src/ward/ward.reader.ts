import { Injectable } from '@nestjs/common';
import { DataSource, IsNull } from 'typeorm';
import type { Ward } from '#api';
import { isSignLanguage, listLanguages } from '#languages';
import { Clock } from '#platform';
import { RosterRepository, type Site } from '#reference';
import { TokenRow } from '#tables/console';
import { listPresentPatients, listRequestUnits } from '#tables/dispatcher';
import { getMinutesBetween } from '#time';
import { getLanguageNames } from '../reference/languages.js';
import { type InterpreterRequest, InterpreterRequestReader } from './interpreter-request.reader.js';
import { getFallback, getRemoteSession } from './request-fallback.js';
import { formatBed, isOpenRequest, isWithinWard, getWard } from './wards.js';

const ENDED_DISPLAY_MINUTES = 120;
const LOOKAHEAD_MINUTES = 12 * 60;
const SUGGESTED_LANGUAGE_COUNT = 6;

const nameCollator = new Intl.Collator('en', { numeric: true });

/** What a unit's page shows. */
@Injectable()
export class WardReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly roster: RosterRepository,
    private readonly interpreterRequests: InterpreterRequestReader,
  ) {}

  /** The units that the settings, the feeds and the links name. */
  async listWards({ id: siteId, settings }: Site): Promise<Ward[]> {
    const { manager } = this.dataSource;
    const requestUnits = await listRequestUnits(manager, siteId);
    // JSONB reorders keys, and the sort below depends on their order.
    const linkUnits = (await manager.findBy(TokenRow, { siteId, revokedAt: IsNull() })).flatMap(({ ward }) =>
      ward ? { unit: ward.unit, facility: ward.facility, building: ward.building } : [],
    );
    const configuredUnits = settings.units.flatMap(({ unit, facility, building }) =>
      unit ? { unit, facility, building } : [],
    );
    const getSpecificity = ({ facility, building }: Ward) => Number(facility !== null) + Number(building !== null);
    // A unit is dropped if another entry has the same name with a facility or building.
    return [...requestUnits, ...linkUnits, ...configuredUnits]
      .sort((left, right) => getSpecificity(right) - getSpecificity(left))
      .filter((ward, index, all) => all.findIndex((candidate) => isWithinWard(candidate, ward)) === index)
      .sort((left, right) => nameCollator.compare(Object.values(left).join(' '), Object.values(right).join(' ')));
  }

  async listBeds(siteId: string, ward: Ward) {
    return (await listPresentPatients(this.dataSource.manager, siteId, this.clock.now())).flatMap((state) =>
      state.language !== null && isWithinWard(getWard(state), ward) ? { ...state, language: state.language } : [],
    );
  }

  async readPage(site: Site, ward: Ward) {
    const now = this.clock.now();
    const beds = (await this.listBeds(site.id, ward))
      .map((state) => ({ bedId: state.requestId, bed: formatBed(state), language: state.language }))
      .sort((left, right) => nameCollator.compare(left.bed ?? '', right.bed ?? ''));
    const recent = (await this.interpreterRequests.read(site, now, ward.unit)).filter(({ request }) =>
      isWithinWard(getWard(request), ward),
    );
    const rosterLanguages = (await this.roster.list(site.id)).flatMap(({ active, languages }) =>
      active ? languages : [],
    );
    const recentLanguages = [...recent, ...beds].map(({ language }) => language);
    const languages = [...new Set([...sortByFrequency(recentLanguages), ...sortByFrequency(rosterLanguages)])].filter(
      (code) => code !== 'und',
    );
    const needs = recent.filter((interpreterRequest) => shouldDisplay(interpreterRequest, now));
    const currentNeeds = needs.filter(({ stage }) => stage !== 'done' && stage !== 'cancelled');
    const needsVideoOnly = currentNeeds.length > 0 && currentNeeds.every(({ language }) => isSignLanguage(language));
    return {
      now,
      timeZone: site.timeZone,
      beds,
      languages: languages.slice(0, SUGGESTED_LANGUAGE_COUNT),
      languageNames: getLanguageNames([...listLanguages().map(({ code }) => code), ...languages]),
      talkKinds: site.settings.talkKinds,
      coordinatorPhone: site.settings.coordinatorPhone,
      vendors: site.settings.vendors.filter(({ mode }) => mode === 'video' || !needsVideoOnly),
      needs: needs.map((need) => ({
        ...describeRequest(need),
        fallback: getFallback(site.settings, need, now),
        remoteSession: getRemoteSession(site.settings, need, now),
      })),
    };
  }
}

function describeRequest({ request, ...interpreterRequest }: InterpreterRequest) {
  const isOver =
    interpreterRequest.stage === 'cancelled' || (interpreterRequest.stage === 'done' && interpreterRequest.confirmed);
  const open = request.origin === 'unit' && isOpenRequest(request) && !isOver;
  return {
    ...interpreterRequest,
    requestId: request.requestId,
    bed: formatBed(request),
    kind: request.visitType ?? null,
    open,
  };
}

function shouldDisplay({ request, stage, dueAt, endedAt }: InterpreterRequest, now: Date): boolean {
  const isFromUnit = request.origin === 'unit';
  if (['done', 'unserved', 'cancelled'].includes(stage)) {
    return (isFromUnit || stage !== 'cancelled') && getMinutesBetween(endedAt ?? dueAt, now) <= ENDED_DISPLAY_MINUTES;
  }
  return isFromUnit || getMinutesBetween(now, dueAt) <= LOOKAHEAD_MINUTES;
}

function sortByFrequency(codes: string[]): string[] {
  const counts = new Map<string, number>();
  for (const code of codes) counts.set(code, (counts.get(code) ?? 0) + 1);
  return [...counts].sort((left, right) => right[1] - left[1]).map(([code]) => code);
}
