import { Controller } from '@nestjs/common';
import type { Request } from 'express';
import { LinkSigner } from '#database';
import type { Site } from '#reference';
import { addDays, toInstant } from '#time';
import { AuditLog } from '../access/audit-log.js';
import { AuditedCommands } from '../access/audited.commands.js';
import type { Caller, InterpreterLinkScope } from '../access/caller.js';
import { InterpreterVerifier } from '../access/interpreter-verifier.js';
import { ApiError, requireFound } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { PatientNameReader } from '../monitoring/patient-name.reader.js';
import { getLanguageNames } from '../reference/languages.js';
import { InterpreterScheduleReader } from './interpreter-schedule.reader.js';

const requireInterpreterScope = (caller: Caller) => requireFound(caller.interpreter, 'interpreter');

@Controller()
export class InterpreterController {
  constructor(
    private readonly links: LinkSigner,
    private readonly schedule: InterpreterScheduleReader,
    private readonly verifier: InterpreterVerifier,
    private readonly names: PatientNameReader,
    private readonly commands: AuditedCommands,
    private readonly audit: AuditLog,
  ) {}

  @Route('GET /me')
  async read({ caller, request }: RouteCall<'GET /me'>) {
    const { site, person, now, today, days, offers, sickDates, assignments } = await this.schedule.readCurrent(
      requireInterpreterScope(caller),
    );
    return {
      ...{ name: person.name, siteName: site.name, timeZone: site.timeZone, now, today, days, offers, sickDates },
      // An assignment of yesterday is listed while its shift is running or it still has an action.
      assignments: assignments.filter(
        ({ date, actions }) => date >= today || actions.length > 0 || days.some((day) => day.date === date),
      ),
      languageNames: getLanguageNames([
        ...assignments.map(({ language }) => language),
        ...offers.flatMap(({ languages }) => languages),
      ]),
      ...(await this.createCalendarLink(request, site, requireInterpreterScope(caller), today)),
    };
  }

  @Route('POST /me/assignments/:assignmentId/actions')
  async act({ caller, params, body }: RouteCall<'POST /me/assignments/:assignmentId/actions'>) {
    const { id, siteId, interpreterId, reference } = await this.getCallerAssignment(caller, params.assignmentId);
    const data = { assignmentId: id, ...body, interpreterId, by: caller.actor };
    return this.commands.send(caller, { siteId, subject: reference }, 'assignment.act', data);
  }

  @Route('POST /me/offers/:lineId/answer')
  async answerOffer({ caller, params, body }: RouteCall<'POST /me/offers/:lineId/answer'>) {
    const { siteId, interpreterId } = requireInterpreterScope(caller);
    const { offers } = await this.schedule.readCurrent(requireInterpreterScope(caller));
    const { lineId, date } = requireFound(
      offers.find((offer) => offer.lineId === params.lineId.toLowerCase()),
      'offer',
    );
    const data = { lineId, interpreterId, ...body, by: caller.actor };
    return this.commands.send(caller, { siteId, subject: `${date}/${interpreterId}` }, 'offer.answered', data);
  }

  @Route('PUT /me/absences/:date')
  async reportSick({ caller, params: { date }, body }: RouteCall<'PUT /me/absences/:date'>) {
    const { siteId, interpreterId } = requireInterpreterScope(caller);
    if (!(await this.schedule.readCurrent(requireInterpreterScope(caller))).sickDates.includes(date)) {
      throw new ApiError('conflict', `${date} cannot be changed here. Call the coordinator.`);
    }
    const data = { interpreterId, date, ...body, by: caller.actor };
    return this.commands.send(caller, { siteId, subject: interpreterId }, 'absence.report', data);
  }

  @Route('POST /me/code')
  async sendCode({ caller }: RouteCall<'POST /me/code'>) {
    const scope = requireInterpreterScope(caller);
    const { today, substitute } = await this.schedule.readCurrent(scope);
    await this.verifier.sendCode(caller, scope, { date: scope.substituteOn ?? today, substitute });
  }

  @Route('POST /me/proof')
  async prove(call: RouteCall<'POST /me/proof'>) {
    const [scope, { body }] = [requireInterpreterScope(call.caller), call];
    if ('code' in body) return this.verifier.verifyCode(call, scope, body.code);
    await this.verifier.verifySingleSignOn(
      call,
      scope,
      body.answer,
      (await this.schedule.readCurrent(scope)).person.email,
    );
  }

  @Route('POST /me/assignments/:assignmentId/patient')
  async showPatient({ caller, params, request }: RouteCall<'POST /me/assignments/:assignmentId/patient'>) {
    const { siteId, requestId, reference, showsPatient } = await this.getCallerAssignment(caller, params.assignmentId);
    if (!showsPatient)
      throw new ApiError('forbidden', 'A name is shown only from shortly before the start until check-out.');
    await this.verifier.requirePass(request, requireInterpreterScope(caller));
    // Audited first, so that the name is not returned if the audit insert fails.
    await this.audit.record(caller, { siteId, action: 'patient.view', subject: reference, detail: { requestId } });
    return { name: await this.names.readName(siteId, requestId) };
  }

  private async getCallerAssignment(caller: Caller, assignmentId: string) {
    const { assignments } = await this.schedule.readCurrent(requireInterpreterScope(caller));
    return requireFound(
      assignments.find(({ id }) => id === assignmentId.toLowerCase()),
      'assignment',
    );
  }

  /**
   * A link can be forwarded, so the calendar link ends with it unless the interpreter has proved their identity. A
   * lasting link is stable for a calendar month, and valid for a year after that.
   */
  private async createCalendarLink(request: Request, site: Site, scope: InterpreterLinkScope, today: string) {
    const { subjectId, substituteOn } = scope;
    const isVerified = await this.verifier.hasPass(request, scope);
    const lastDate = substituteOn ? addDays(substituteOn, 7) : addDays(`${today.slice(0, 7)}-01`, 397);
    const calendarExpiresAt = isVerified ? toInstant(lastDate, '24:00', site.timeZone) : scope.expiresAt;
    const target = { siteId: site.id, subjectId, issuerId: isVerified ? null : scope.issuerId };
    const calendarUrl = await this.links.createUrl('calendar', target, calendarExpiresAt);
    return { calendarUrl, calendarExpiresAt, isVerified };
  }
}
