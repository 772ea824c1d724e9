import { Controller, Get, Param, Res } from '@nestjs/common';
import type { Response } from 'express';
import { buildCalendar } from '#calendar';
import { Clock } from '#platform';
import { SiteRepository } from '#reference';
import { addDays, toLocalDate } from '#time';
import { InterpreterLinkVerifier } from '../access/interpreter-link-verifier.js';
import { OutsideApi } from '../http/route-decorator.js';
import { describeAssignment } from './assignment.view.js';
import { InterpreterScheduleReader } from './interpreter-schedule.reader.js';

const DAYS_BACK = 14;

/** Calendar clients cannot send headers, so the token is in the URL. It is valid for this route only. */
@OutsideApi()
@Controller()
export class CalendarController {
  constructor(
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly links: InterpreterLinkVerifier,
    private readonly schedule: InterpreterScheduleReader,
  ) {}

  @Get('calendar/:token.ics')
  async serveCalendar(@Param('token') token: string, @Res() response: Response): Promise<void> {
    const scope = await this.links.verifyLink('calendar', token);
    const site = await this.sites.get(scope.siteId);
    const stamp = this.clock.now();
    const schedule = await this.schedule.readFromDate(addDays(toLocalDate(stamp, site.timeZone), -DAYS_BACK), scope);
    const assignments = schedule.assignments.map((assignment) => ({
      ...describeAssignment(assignment, stamp),
      ...assignment.directions,
      assignmentId: assignment.id,
      start: assignment.startsAt,
      end: assignment.endsAt,
    }));
    response
      .type('text/calendar')
      .send(buildCalendar({ siteName: site.name, timeZone: site.timeZone, assignments, stamp }));
  }
}
