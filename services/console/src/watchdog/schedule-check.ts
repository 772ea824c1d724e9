import { Injectable } from '@nestjs/common';
import { Clock } from '#platform';
import { type Interpreter, RosterRepository, type Site } from '#reference';
import { addDays, toLocalDate } from '#time';
import type { Condition } from './condition.js';

const NOTICE_DAYS = 3;
/** After this long, the person is taken to be off the schedule on purpose. */
const EXPIRY_DAYS = 14;

/** Returns the last scheduled date of someone on the staff who has dated shifts and no weekly hours. */
function findLastScheduledDate({ active, employment, weeklyHours, datedShifts = {} }: Interpreter): string | undefined {
  const hasWeeklyHours = weeklyHours === null || Object.values(weeklyHours).flat().length > 0;
  return active && employment === 'full-time' && !hasWeeklyHours ? Object.keys(datedShifts).sort().at(-1) : undefined;
}

/** Detects a schedule that is about to end, after which plans would book others in place of the staff. */
@Injectable()
export class ScheduleCheck {
  constructor(
    private readonly clock: Clock,
    private readonly roster: RosterRepository,
  ) {}

  async detectConditions(site: Site): Promise<Condition[]> {
    const today = toLocalDate(this.clock.now(), site.timeZone);
    return [...Map.groupBy(await this.roster.list(site.id), findLastScheduledDate)].flatMap(
      ([date, people]): Condition[] => {
        if (!date || date > addDays(today, NOTICE_DAYS) || date < addDays(today, -EXPIRY_DAYS)) return [];
        const names = people.map(({ name }) => name).join(', ');
        return [
          {
            siteId: site.id,
            key: `schedule-end:${date}`,
            audience: 'coordinator',
            summary: `The staff schedule ends on ${date}`,
            detail: `After that date, plans count on no shifts from ${names}. On the Roster page, import the next schedule or give them weekly hours.`,
          },
        ];
      },
    );
  }
}
