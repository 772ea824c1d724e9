import { CircleCheck } from 'lucide-react';
import { useState } from 'react';
import type { Board, Visit } from '#api';
import { useSite } from '../shell/site-context';
import { VISIT_CLASSES } from '../text/labels';
import { formatMinutes } from '../text/number-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { StatusBadge } from '../ui/status-badge';
import { findAssignment, CLASS_ICONS, splitQueue, formatAssignee } from './board-selectors';

const MAX_COLLAPSED_VISITS = 5;

interface Props {
  board: Board;
  onOpen: (visitId: string) => void;
}

export function QueueCard({ board, visits, onOpen }: Props & { visits: Visit[] }) {
  const [showsAll, setShowsAll] = useState(false);
  const { due, later } = splitQueue(board, visits);
  const calls = visits.filter(
    (visit) => visit.status === 'in-session' && findAssignment(board, visit)?.interpreterId === null,
  );
  const isPlanned = board.planned === 'yes' || board.opensAt <= board.now;
  // An unassigned appointment is always listed, even when the list is collapsed.
  const shown = later.filter(
    ({ assignmentId }, index) => showsAll || index < MAX_COLLAPSED_VISITS || (isPlanned && assignmentId === null),
  );
  const renderEntries = (listed: Visit[]) =>
    listed.map((visit) => <QueueEntry key={visit.id} {...{ board, visit, isPlanned, onOpen }} />);
  return (
    <Card flush title="Queue">
      <div className="queue">
        <h3>Waiting now ({due.length})</h3>
        {due.length === 0 ? (
          <p>
            <CircleCheck aria-hidden />
            Nobody is waiting.
          </p>
        ) : (
          <ul aria-label="Waiting now">{renderEntries(due)}</ul>
        )}
        {calls.length > 0 && (
          <>
            <h3>By phone or video now ({calls.length})</h3>
            <ul aria-label="By phone or video now">{renderEntries(calls)}</ul>
          </>
        )}
        <h3>Coming up ({later.length})</h3>
        {later.length === 0 ? <p>No more bookings.</p> : <ul aria-label="Coming up">{renderEntries(shown)}</ul>}
        {(showsAll || shown.length < later.length) && (
          <div className="table-more">
            <Button variant="quiet" small aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
              {showsAll ? 'Show fewer' : `Show all ${later.length}`}
            </Button>
          </div>
        )}
      </div>
    </Card>
  );
}

function QueueEntry({ board, visit, isPlanned, onOpen }: Props & { visit: Visit; isPlanned: boolean }) {
  const { clock, languages } = useSite();
  const assignment = findAssignment(board, visit);
  const Icon = CLASS_ICONS[visit.class];
  const isLate = assignment && clock.formatTime(assignment.startsAt) !== clock.formatTime(visit.dueAt);
  return (
    <li>
      <button type="button" className={`queue-entry class-${visit.class}`} onClick={() => onOpen(visit.id)}>
        <Icon aria-hidden />
        <strong>{languages.getName(visit.language)}</strong>
        {visit.status === 'waiting' && visit.dueAt <= board.now ? (
          <StatusBadge status={['warning', formatMinutes(visit.waitMinutes ?? 0)]} />
        ) : (
          <time dateTime={visit.dueAt}>{clock.formatTime(visit.dueAt)}</time>
        )}
        <span className="aside">{[VISIT_CLASSES[visit.class], visit.where].filter(Boolean).join(' · ')}</span>
        <span className="aside">
          {assignment ? (
            `→ ${formatAssignee(board, assignment)}${isLate ? ` at ${clock.formatTime(assignment.startsAt)}` : ''}`
          ) : (
            <StatusBadge status={isPlanned ? ['bad', 'Nobody assigned'] : ['neutral', 'Not planned yet']} />
          )}
          {visit.state === 'offered' && <StatusBadge status={['warning', 'Not answered']} />}
        </span>
      </button>
    </li>
  );
}
