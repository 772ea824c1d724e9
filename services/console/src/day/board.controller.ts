import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { formatAssignmentReference } from '#calendar';
import { Clock } from '#platform';
import { findPlaceId, createInterval, UNPLACED } from '#staffing';
import { countRequestsByUnit, findAssignment } from '#tables/dispatcher';
import { addDays, getMinutesBetween } from '#time';
import { AuditedCommands } from '../access/audited.commands.js';
import { createFieldError, requireFound } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { BoardReader } from './board.reader.js';
import { ManualRequestService } from './manual-request-service.js';
import { summarizeDay } from './week-summary.js';

/** A time input has no seconds, so the current minute is not in the past. */
const PAST_START_TOLERANCE_MINUTES = 1;

@Controller()
export class BoardController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly boards: BoardReader,
    private readonly requests: ManualRequestService,
    private readonly commands: AuditedCommands,
  ) {}

  @Route('GET /sites/:siteId/days/:date')
  read({ site, params }: RouteCall<'GET /sites/:siteId/days/:date'>) {
    return this.boards.read(site, params.date);
  }

  @Route('GET /sites/:siteId/days/:date/week')
  async readWeek({ site, params }: RouteCall<'GET /sites/:siteId/days/:date/week'>) {
    const items = [];
    for (let day = 0; day < 7; day++) {
      items.push(summarizeDay(site, await this.boards.read(site, addDays(params.date, day))));
    }
    return { items };
  }

  @Route('GET /sites/:siteId/requests/units')
  async readUnits({ site }: RouteCall<'GET /sites/:siteId/requests/units'>) {
    const units = (await countRequestsByUnit(this.dataSource.manager, site.id)).map((unit) => {
      const placeId = findPlaceId(site.settings, unit);
      return { ...unit, placeId: placeId === UNPLACED ? null : placeId };
    });
    return { items: units.sort((left, right) => Number(left.placeId !== null) - Number(right.placeId !== null)) };
  }

  @Route('PUT /sites/:siteId/days/:date/requests/:requestId/assignment')
  assign({ caller, params, body }: RouteCall<'PUT /sites/:siteId/days/:date/requests/:requestId/assignment'>) {
    const { siteId, date, requestId } = params;
    const start = body.kind === 'interpreter' && body.start ? new Date(body.start) : null;
    if (start && getMinutesBetween(start, this.clock.now()) > PAST_START_TOLERANCE_MINUTES)
      throw createFieldError('start', 'That time has passed. Choose a later time, or leave it blank.');
    const to = body.kind === 'interpreter' && start ? { ...body, start: start.toISOString() } : body;
    return this.commands.send(caller, { siteId, subject: requestId }, 'request.assign', {
      requestId,
      date,
      seat: body.seat,
      to,
      by: caller.actor,
    });
  }

  @Route('PUT /sites/:siteId/days/:date/absences/:interpreterId')
  reportAbsence({ caller, params, body }: RouteCall<'PUT /sites/:siteId/days/:date/absences/:interpreterId'>) {
    const { siteId, date, interpreterId } = params;
    const data = { interpreterId, date, ...body, by: caller.actor };
    return this.commands.send(caller, { siteId, subject: interpreterId }, 'absence.report', data);
  }

  @Route('POST /sites/:siteId/days/:date/call-ins/:interpreterId')
  callIn({ caller, params, body }: RouteCall<'POST /sites/:siteId/days/:date/call-ins/:interpreterId'>) {
    const { siteId, date, interpreterId } = params;
    const data = { interpreterId, date, hours: createInterval(body.from, body.to), by: caller.actor };
    return this.commands.send(caller, { siteId, subject: interpreterId }, 'shift.call-in', data);
  }

  @Route('DELETE /sites/:siteId/days/:date/call-ins/:interpreterId')
  sendHome({ caller, params }: RouteCall<'DELETE /sites/:siteId/days/:date/call-ins/:interpreterId'>) {
    const { siteId, date, interpreterId } = params;
    const data = { interpreterId, date, hours: null, by: caller.actor };
    return this.commands.send(caller, { siteId, subject: interpreterId }, 'shift.call-in', data);
  }

  @Route('POST /sites/:siteId/assignments/:assignmentId/actions')
  async act({
    caller,
    params: { siteId, assignmentId },
    body,
  }: RouteCall<'POST /sites/:siteId/assignments/:assignmentId/actions'>) {
    const { id } = requireFound(await findAssignment(this.dataSource.manager, siteId, assignmentId), 'assignment');
    const data = { assignmentId: id, ...body, interpreterId: null, by: caller.actor };
    return this.commands.send(caller, { siteId, subject: formatAssignmentReference(id) }, 'assignment.act', data);
  }

  @Route('POST /sites/:siteId/requests')
  addRequest({ caller, site, body }: RouteCall<'POST /sites/:siteId/requests'>) {
    return this.requests.add(caller, site, body);
  }

  @Route('DELETE /sites/:siteId/requests/:requestId')
  cancelRequest({ caller, site, params }: RouteCall<'DELETE /sites/:siteId/requests/:requestId'>) {
    return this.requests.close(caller, site.id, params.requestId, 'cancelled');
  }

  @Route('POST /sites/:siteId/requests/:requestId/end')
  endRequest({ caller, site, params }: RouteCall<'POST /sites/:siteId/requests/:requestId/end'>) {
    return this.requests.close(caller, site.id, params.requestId, 'finished');
  }
}
