import { type EntityManager, In } from 'typeorm';
import { listWeekDates } from '#staffing';
import { addDays } from '#time';
import { OrderLine } from './order-line.entity.js';
import { PlanningAbsence } from './planning-input-entities.js';

const listRelatedDates = (date: string) => [
  date,
  addDays(date, -1),
  ...listWeekDates(date).filter((day) => day !== date),
];

/** Each date's lines, sick calls and call-ins, with those of the night before and of its week, for `#staffing`. */
export async function readOrderBooks(manager: EntityManager, siteId: string, dates: string[]) {
  const where = { siteId, date: In([...new Set(dates.flatMap(listRelatedDates))]) };
  const lines = await manager.find(OrderLine, { where, order: { agencyId: 'ASC', number: 'ASC' } });
  const linesByDate = Map.groupBy(lines, ({ date }) => date);
  const absencesByDate = Map.groupBy(await manager.findBy(PlanningAbsence, where), ({ date }) => date);
  const getEntries = (date: string) => {
    const absences = absencesByDate.get(date) ?? [];
    return {
      hires: [...(linesByDate.get(date) ?? [])],
      absences: absences.filter(({ absent }) => absent),
      callIns: absences.flatMap(({ interpreterId, callIns }) => callIns.map((hours) => ({ interpreterId, ...hours }))),
    };
  };
  return dates.map((date) => {
    const [currentDate, nightBefore, ...restOfWeek] = listRelatedDates(date).map(getEntries);
    return { date, ...currentDate, nightBefore, restOfWeek };
  });
}
