import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { SessionRecord } from '#api';
import { type DispatchVisit, getSessionFacts, listSessions, listVisitsById } from '#tables/dispatcher';
import { AuditedCommands } from '../access/audited.commands.js';
import { requireFound } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';

@Controller()
export class SessionsController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly commands: AuditedCommands,
  ) {}

  @Route('GET /sites/:siteId/sessions')
  async list({ site, query }: RouteCall<'GET /sites/:siteId/sessions'>) {
    const visits = await listSessions(this.dataSource.manager, site.id, { ...query, limit: query.limit + 1 });
    const items = visits.slice(0, query.limit).map(describeSession);
    return { items, next: visits.length > query.limit ? items[items.length - 1].id : null };
  }

  @Route('PUT /sites/:siteId/sessions/:visitId')
  async settle({ caller, params: { siteId, visitId }, body }: RouteCall<'PUT /sites/:siteId/sessions/:visitId'>) {
    const visits = await listVisitsById(this.dataSource.manager, [visitId]);
    requireFound(
      visits.find((visit) => visit.siteId === siteId),
      'session',
    );
    const [start, end] = [body.start, body.end].map((instant) => instant && new Date(instant).toISOString());
    const data = { ...body, visitId, start, end, by: caller.actor };
    return this.commands.send(caller, { siteId, subject: visitId }, 'visit.settle', data);
  }
}

function describeSession(visit: DispatchVisit) {
  const facts = getSessionFacts(visit.evidence);
  const status = visit.status as SessionRecord['status'];
  return {
    ...visit,
    status,
    version: visit.outcomeVersion,
    outcome: status === 'unserved' || status === 'no-show' ? status : (facts?.outcome ?? null),
    provider: facts?.provider ?? null,
    startedAt: facts?.start ?? null,
    endedAt: facts?.end ?? null,
  };
}
