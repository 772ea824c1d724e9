import type { Board, Visit } from '#api';
import { sumBy } from '#format';
import { formatDecimal, formatMinutes } from '../text/number-format';
import { Figure, Figures } from '../ui/figures';
import { findAssignment, getAvailability, splitQueue } from './board-selectors';

const countOnDuty = ({ interpreters }: Board) => interpreters.filter(({ status }) => status === 'on-duty').length;

function formatAverageWait(startedVisits: Visit[]): string {
  const waits = startedVisits.flatMap(({ waitMinutes }) => waitMinutes ?? []);
  if (waits.length === 0) return 'No check-ins yet';
  return `Average wait ${formatDecimal(sumBy(waits, (minutes) => minutes) / waits.length, 0)} min`;
}

function formatOutcomes({ visits }: Board): string {
  const filterByStatus = (...expected: Visit['status'][]) => visits.filter(({ status }) => expected.includes(status));
  const [unconfirmed, unserved] = [filterByStatus('unconfirmed').length, filterByStatus('unserved').length];
  return [
    formatAverageWait(filterByStatus('served', 'in-session')),
    ...(unconfirmed > 0 ? [`${unconfirmed} unconfirmed`] : []),
    ...(unserved > 0 ? [`${unserved} not served`] : []),
  ].join(', ');
}

/** For any day but today, on which nobody is waiting or free. */
export function DayFigures({ board }: { board: Board }) {
  const visits = board.visits.filter(({ status }) => status !== 'no-show');
  const modes = visits.flatMap((visit) => findAssignment(board, visit)?.mode ?? []);
  const inPerson = modes.filter((mode) => mode === 'in-person').length;
  return (
    <Figures>
      <Figure label="Visits" value={visits.length}>
        {visits.some(({ status }) => status !== 'waiting') && formatOutcomes(board)}
      </Figure>
      <Figure label="In person" value={inPerson} />
      <Figure label="By phone or video" value={modes.length - inPerson} />
      <Figure label="Interpreters on duty" value={countOnDuty(board)} />
    </Figures>
  );
}

export function BoardFigures({ board }: { board: Board }) {
  const { due, later } = splitQueue(board);
  const filterByStatus = (expected: string) => board.visits.filter(({ status }) => status === expected);
  const availabilities = board.interpreters.map((shift) => getAvailability(board, shift));
  const countAvailability = (expected: string) =>
    availabilities.filter((availability) => availability === expected).length;
  return (
    <Figures>
      <Figure label="Waiting now" value={due.length}>
        {due.length > 0
          ? `Longest wait ${formatMinutes(Math.max(...due.map(({ waitMinutes }) => waitMinutes ?? 0)))}`
          : 'Nobody is waiting'}
      </Figure>
      <Figure label="In session" value={filterByStatus('in-session').length}>
        {later.length} still to come today
      </Figure>
      <Figure label="Interpreters free" value={countAvailability('free')}>
        {countOnDuty(board)} scheduled today{countAvailability('sick') > 0 && `, ${countAvailability('sick')} sick`}
      </Figure>
      <Figure label="Served" value={filterByStatus('served').length}>
        {formatOutcomes(board)}
      </Figure>
    </Figures>
  );
}
