import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { Ward } from '#api';
import type { EventInput } from '#events';
import { Clock } from '#platform';
import type { Site } from '#reference';
import { findMostCommonClass, findRequestState, listRequestVisits, listVisitsById } from '#tables/dispatcher';
import { getLatest, getMinutesBetween } from '#time';
import { AuditedCommands } from '../access/audited.commands.js';
import type { Caller } from '../access/caller.js';
import { RequestSubmitter } from '../day/request-submitter.js';
import { ApiError, requireFound, createFieldError } from '../http/api-error.js';
import type { RouteCall } from '../http/route-decorator.js';
import { parseLanguageField } from '../reference/languages.js';
import { WardReader } from './ward.reader.js';
import { formatWardLocation, isOpenRequest, canRequestForWard, type RequestState, getWard } from './wards.js';

type WardRequestInput = RouteCall<'POST /sites/:siteId/ward/requests'>['body'];

const MAX_LEAD_DAYS = 14;
/** A `start` up to this far in the past is treated as now. */
const GRACE_MINUTES = 30;

/** Creates and ends a unit's requests, and reports on its visits. */
@Injectable()
export class WardCommands {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly wards: WardReader,
    private readonly commands: AuditedCommands,
    private readonly submitter: RequestSubmitter,
  ) {}

  async createRequest(caller: Caller, site: Site, input: WardRequestInput) {
    const { talkKinds } = site.settings;
    const kind = talkKinds.find(({ name }) => name === input.kind);
    if (!kind)
      throw createFieldError(
        'kind',
        `Choose one of these encounter types: ${talkKinds.map(({ name }) => name).join(', ')}.`,
      );
    const now = this.clock.now();
    const start = new Date(input.start ?? now);
    if (getMinutesBetween(start, now) > GRACE_MINUTES)
      throw createFieldError('start', 'That time has passed. Choose a later time, or ask for an interpreter now.');
    if (getMinutesBetween(now, start) > MAX_LEAD_DAYS * 1440)
      throw createFieldError('start', `Choose a time within the next ${MAX_LEAD_DAYS} days.`);
    return this.submitter.submit(caller, site, input.key, {
      ...(input.bedId
        ? await this.getBedRequestFields(site.id, input)
        : await this.getLanguageRequestFields(site.id, input)),
      origin: 'unit',
      status: start > now ? 'booked' : 'active',
      start: getLatest(start, now).toISOString(),
      minutes: kind.minutes,
      visitType: kind.name,
      by: caller.actor,
    });
  }

  async end(caller: Caller, siteId: string, requestId: string, status: 'cancelled' | 'finished') {
    const stored = await findRequestState(this.dataSource.manager, siteId, requestId);
    const state = requireFound(stored && canRequestForWard(caller, siteId, getWard(stored)) ? stored : null, 'request');
    const { origin, language, start } = state;
    if (origin !== 'unit' || !language || !start) {
      throw new ApiError('conflict', 'The unit did not ask for this. Ask the coordinator to change it.');
    }
    if (state.status !== status && !isOpenRequest(state))
      throw new ApiError('conflict', 'This request has already ended.');
    const visits = status === 'cancelled' ? await listRequestVisits(this.dataSource.manager, siteId, requestId) : [];
    if (state.status !== status && visits.some(({ confirmed }) => confirmed)) {
      throw new ApiError(
        'conflict',
        'The interpreter has checked in, so the request cannot be cancelled. Tell them in person if they are not needed.',
      );
    }
    const { class: visitClass, minutes, visitType, parentRequestId } = state;
    const unchanged = {
      ...pickRequestDetails(state),
      requestId,
      origin,
      class: visitClass,
      language,
      start,
      minutes,
      visitType,
      parentRequestId,
    };
    return this.submitter.end(caller, siteId, {
      ...unchanged,
      status,
      confirmsSession: status === 'finished',
      by: caller.actor,
    });
  }

  async reportOnVisit(
    caller: Caller,
    { siteId, visitId }: { siteId: string; visitId: string },
    report: EventInput<'visit.report'>['report'],
  ) {
    const { manager } = this.dataSource;
    const visit = (await listVisitsById(manager, [visitId])).at(0);
    const state = visit && (await findRequestState(manager, siteId, visit.requestId));
    const { id } = requireFound(state && canRequestForWard(caller, siteId, getWard(state)) ? visit : null, 'visit');
    return this.commands.send(caller, { siteId, subject: id }, 'visit.report', {
      visitId: id,
      report,
      by: caller.actor,
    });
  }

  private async getBedRequestFields(siteId: string, { ward, bedId, language }: WardRequestInput) {
    const stay = (await this.wards.listBeds(siteId, ward)).find(({ requestId }) => requestId === bedId?.toLowerCase());
    if (!stay) throw createFieldError('bedId', 'That patient is no longer on this unit. Choose the bed again.');
    return {
      ...pickRequestDetails(stay),
      parentRequestId: stay.requestId,
      class: stay.class,
      language: language ? parseLanguageField(language) : stay.language,
    };
  }

  private async getLanguageRequestFields(siteId: string, { ward, room, language = '' }: WardRequestInput) {
    return {
      ...ward,
      room: room || null,
      location: formatWardLocation(ward, room),
      class: await this.inferPatientClass(siteId, ward),
      language: parseLanguageField(language),
    };
  }

  /** A request with no bed gets the most common patient class of its unit. */
  private async inferPatientClass(siteId: string, { unit }: Ward): Promise<RequestState['class']> {
    const mostCommonClass = await findMostCommonClass(this.dataSource.manager, siteId, unit);
    return mostCommonClass ?? (/^(ED|ER|A&E)\b|emerg/i.test(unit) ? 'emergency' : 'inpatient');
  }
}

function pickRequestDetails({
  location,
  unit,
  facility,
  building,
  room,
  bed,
  gender,
  credential,
  inPersonOnly,
}: RequestState) {
  return { location, unit, facility, building, room, bed, gender, credential, inPersonOnly };
}
