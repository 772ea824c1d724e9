import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { isInpatientAdmission } from '#clinical';
import { Clock } from '#platform';
import type { Site } from '#reference';
import { findRequestState } from '#tables/dispatcher';
import { getMinutesBetween } from '#time';
import type { Actor } from '../access/caller.js';
import { ApiError, requireFound, createFieldError } from '../http/api-error.js';
import type { RouteCall } from '../http/route-decorator.js';
import { parseLanguageField } from '../reference/languages.js';
import { formatWardLocation } from '../ward/wards.js';
import { RequestSubmitter } from './request-submitter.js';

const MAX_START_AGE_MINUTES = 4 * 60;

/** Requests that no feed knows of, such as a walk-in or a call from a ward. */
@Injectable()
export class ManualRequestService {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly submitter: RequestSubmitter,
  ) {}

  async add(caller: Actor, site: Site, { key, ...input }: RouteCall<'POST /sites/:siteId/requests'>['body']) {
    const language = parseLanguageField(input.language);
    if (input.stay && (input.class !== 'inpatient' || input.minutes !== null)) {
      throw createFieldError(
        'stay',
        'Only an inpatient can need an interpreter every day, and such a request has no length.',
      );
    }
    const now = this.clock.now();
    const start = input.start === null ? now : new Date(input.start);
    if (!input.stay && getMinutesBetween(start, now) >= MAX_START_AGE_MINUTES) {
      throw createFieldError(
        'start',
        'The start is over four hours ago, so nobody would be sent. Leave it blank to send someone now.',
      );
    }
    const { unit, facility, building, room } = input;
    return this.submitter.submit(caller, site, key, {
      ...input,
      location: input.location ?? (unit && formatWardLocation({ unit, facility, building }, room)),
      language,
      status: start > now && !input.stay ? 'booked' : 'active',
      start: start.toISOString(),
      by: caller.actor,
    });
  }

  async close(caller: Actor, siteId: string, id: string, status: 'cancelled' | 'finished') {
    const state = requireFound(await findRequestState(this.dataSource.manager, siteId, id), 'request');
    const { enteredBy, language, start } = state;
    if (!enteredBy || !language || !start) {
      throw new ApiError('conflict', 'This request came from a feed. Cancel it there, or assign it to nobody.');
    }
    const data = { ...state, language, start, stay: isInpatientAdmission(state), status, by: caller.actor };
    return this.submitter.end(caller, siteId, data);
  }
}
