import { isOpenOn, type Site } from '#reference';
import { toLocalDate } from '#time';
import type { BoardReader } from './board.reader.js';

type Board = Awaited<ReturnType<BoardReader['read']>>;

export function summarizeDay(site: Site, { date, now, planned, interpreters, assignments, ...board }: Board) {
  const onDuty = new Set(
    interpreters.filter(({ status }) => status === 'on-duty').map(({ interpreterId }) => interpreterId),
  );
  const isDecided = planned === 'yes' || date <= toLocalDate(now, site.timeZone);
  const modes = new Map(assignments.map(({ visitId, mode }) => [visitId, mode]));
  const visits = board.visits.filter((visit) => visit.date === date && visit.seat === 1 && visit.status !== 'no-show');
  const atRisk = visits.filter(
    ({ id, eligible, vendors, overriddenBy }) =>
      !modes.has(id) &&
      !overriddenBy &&
      (isDecided || (vendors.length === 0 && !eligible.some((person) => onDuty.has(person)))),
  );
  const inPerson = visits.filter(({ id }) => modes.get(id) === 'in-person').length;
  return {
    date,
    isOpen: isOpenOn(site, date),
    planned,
    interpreters: onDuty.size,
    visits: visits.length,
    inPerson,
    remote: visits.filter(({ id }) => modes.has(id)).length - inPerson,
    atRisk: atRisk.length,
    languagesAtRisk: [...new Set(atRisk.map(({ language }) => language))].sort(),
  };
}
