import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Clock } from '#platform';
import { RosterRepository } from '#reference';
import { hasEncounter, hasPatientMerge, listNeedQuestions, listPatientMerges } from '#tables/ingest';
import { DAY_MS } from '#time';
import { AuditedCommands } from '../access/audited.commands.js';
import { createNotFoundError, requireFound } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';

@Controller()
export class PatientController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly roster: RosterRepository,
    private readonly commands: AuditedCommands,
  ) {}

  @Route('GET /sites/:siteId/need-questions')
  async listQuestions({ site }: RouteCall<'GET /sites/:siteId/need-questions'>) {
    // An appointment that nobody closed stays open, so those of earlier days are omitted.
    const startsAfter = new Date(this.clock.now().getTime() - DAY_MS);
    return { items: await listNeedQuestions(this.dataSource.manager, site.id, startsAfter) };
  }

  @Route('PUT /sites/:siteId/requests/:requestId/language')
  async setLanguage({
    caller,
    body,
    params: { siteId, requestId },
  }: RouteCall<'PUT /sites/:siteId/requests/:requestId/language'>) {
    if (!(await hasEncounter(this.dataSource.manager, siteId, requestId))) throw createNotFoundError('request');
    const data = { requestId, ...body, by: caller.actor };
    return this.commands.send(caller, { siteId, subject: requestId }, 'patient.set-language', data);
  }

  @Route('PUT /sites/:siteId/requests/:requestId/interpreters/:interpreterId')
  async chooseInterpreter({
    caller,
    body,
    params,
  }: RouteCall<'PUT /sites/:siteId/requests/:requestId/interpreters/:interpreterId'>) {
    const { siteId, requestId, interpreterId } = params;
    if (!(await hasEncounter(this.dataSource.manager, siteId, requestId))) throw createNotFoundError('request');
    // A choice can be taken back after the interpreter has left the roster.
    if (body.choice !== 'none') requireFound(await this.roster.find(siteId, interpreterId), 'interpreter');
    const data = { requestId, interpreterId, ...body, by: caller.actor };
    return this.commands.send(caller, { siteId, subject: requestId }, 'patient.choose-interpreter', data);
  }

  @Route('GET /sites/:siteId/merges')
  async listMerges({ site, query }: RouteCall<'GET /sites/:siteId/merges'>) {
    const items = await listPatientMerges(this.dataSource.manager, site.id, query);
    return { items, next: items.length >= query.limit ? items[items.length - 1].journalId : null };
  }

  @Route('POST /sites/:siteId/merges/:mergeId/undo')
  async undoMerge({ caller, params: { siteId, mergeId } }: RouteCall<'POST /sites/:siteId/merges/:mergeId/undo'>) {
    if (!(await hasPatientMerge(this.dataSource.manager, siteId, mergeId))) throw createNotFoundError('merge');
    return this.commands.send(caller, { siteId, subject: mergeId }, 'merge.undo', { mergeId, by: caller.actor });
  }
}
