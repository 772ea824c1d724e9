import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Clock } from '#platform';
import type { Site } from '#reference';
import { containsInstant } from '#staffing';
import { listAssignmentsFrom, listShifts } from '#tables/dispatcher';
import { addDays, toLocalDate, getMinutesBetween, addMinutes } from '#time';
import { getLanguageNames } from '../reference/languages.js';
import { InterpreterRequestReader } from './interpreter-request.reader.js';

const LOOKAHEAD_MINUTES = 120;

/** Reads the wall display. It is publicly visible, so it shows units and never beds. */
@Injectable()
export class WallReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly needs: InterpreterRequestReader,
  ) {}

  async read(site: Site) {
    const now = this.clock.now();
    const needs = (await this.needs.read(site, now, null))
      .filter(({ stage }) => !['done', 'unserved', 'cancelled'].includes(stage))
      .filter(({ dueAt }) => getMinutesBetween(now, dueAt) <= LOOKAHEAD_MINUTES)
      .map(({ request, ...interpreterRequest }) => ({
        ...interpreterRequest,
        class: request.class,
        unit: request.unit ?? null,
      }));
    const free = await this.listAvailableInterpreters(site, now);
    const codes = [...needs.map(({ language }) => language), ...free.flatMap(({ languages }) => languages)];
    return { siteName: site.name, timeZone: site.timeZone, now, needs, free, languageNames: getLanguageNames(codes) };
  }

  private async listAvailableInterpreters({ id: siteId, timeZone }: Site, now: Date) {
    const { manager } = this.dataSource;
    const today = toLocalDate(now, timeZone);
    const yesterday = addDays(today, -1);
    const busyInterpreterIds = (
      await listAssignmentsFrom(manager, siteId, yesterday, ['assigned', 'accepted', 'started'])
    )
      .filter(({ date }) => date <= today)
      .filter(
        ({ status, startsAt, travelMinutes }) => status === 'started' || addMinutes(startsAt, -travelMinutes) <= now,
      )
      .map(({ interpreterId }) => interpreterId);
    return (await listShifts(manager, siteId, [yesterday, today]))
      .filter(({ status, interpreterId }) => status === 'on-duty' && !busyInterpreterIds.includes(interpreterId))
      .filter(({ duty }) => !duty?.unnamed)
      .filter(({ hours, lunch }) => containsInstant(hours, now) && !(lunch && containsInstant([lunch], now)))
      .sort((left, right) => left.name.localeCompare(right.name))
      .map(({ name, terms }) => ({ name, languages: [...terms.languages] }));
  }
}
