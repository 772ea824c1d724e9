import { Link } from 'react-router';
import type { Board, Visit } from '#api';
import { getAlertPage } from '#format';
import { getMinutesBetween } from '#time';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { VISIT_CLASSES } from '../text/labels';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { type Status, StatusBadge } from '../ui/status-badge';
import { findAssignment, type BoardActions, formatAssignee } from './board-selectors';

type Kind = Board['attention'][number]['kind'];

const KINDS: Record<Kind, Status> = {
  uncovered: ['bad', 'No interpreter in time'],
  'not-found': ['bad', 'Patient not found'],
  unanswered: ['warning', 'Not answered'],
  unreachable: ['warning', 'No name from the agency'],
  'no-check-in': ['warning', 'No check-in'],
};
const CALL_AHEAD_MINUTES = 10;

interface Props {
  board: Board;
  actions: BoardActions;
}

/** Lists every visit and alert that needs the coordinator's action. */
export function AttentionCard({ board, actions }: Props) {
  const { status, getPagePath: pathTo } = useSite();
  const query = { audience: 'coordinator', state: 'firing', limit: 200 } as const;
  const firing = useApiQuery(
    'GET /sites/:siteId/alerts',
    { query },
    { everyMs: 5000, enabled: board.date === status.today },
  );
  const entries = board.attention.flatMap(({ kind, visitId }) =>
    board.visits.filter(({ id }) => id === visitId).map((visit) => ({ kind, visit })),
  );
  const otherAlerts = (firing.data?.items ?? []).filter(
    ({ key }) => !entries.some(({ visit }) => key.endsWith(visit.id)),
  );
  const alerts = board.date === status.today ? otherAlerts : [];
  const count = entries.length + alerts.length;
  if (count === 0) return null;
  return (
    <Card flush title={`Needs attention (${count})`}>
      <ul className="attention" aria-live="polite">
        {entries.map(({ kind, visit }) => (
          <VisitEntry key={kind + visit.id} {...{ board, actions, kind, visit }} />
        ))}
        {alerts.map(({ id, key, summary }) => {
          const page = getAlertPage(key);
          return (
            <li key={id}>
              <StatusBadge status={['warning', 'Alert']} />
              <span>{summary}</span>
              <Link className="button plain small" to={pathTo(page === 'today' ? 'alerts' : page)}>
                {page.startsWith('tomorrow') ? 'Open the order' : 'See details'}
              </Link>
            </li>
          );
        })}
      </ul>
    </Card>
  );
}

function VisitEntry({ board, actions, kind, visit }: Props & { kind: Kind; visit: Visit }) {
  const { clock, languages } = useSite();
  const assignment = findAssignment(board, visit);
  const [vendor] = visit.vendors;
  const { date, requestId, seat } = visit;
  const assignVendor = useApiMutation(
    (api) =>
      api.call('PUT /sites/:siteId/days/:date/requests/:requestId/assignment', {
        params: { date, requestId },
        body: { kind: 'remote', seat, mode: vendor.mode, vendorId: vendor.id },
      }),
    {
      done: () => (vendor.dial ? `Recorded. Call ${vendor.name} on ${vendor.dial}.` : 'Recorded.'),
      toastsFailure: true,
    },
  );
  const about = `${languages.getName(visit.language)}, ${clock.formatTime(visit.dueAt)}`;
  const isOpen = visit.status === 'waiting' || visit.status === 'in-session';
  const isNear = getMinutesBetween(new Date(board.now), new Date(visit.dueAt)) <= CALL_AHEAD_MINUTES;
  const facts = [VISIT_CLASSES[visit.class], visit.where, assignment && formatAssignee(board, assignment)];
  return (
    <li>
      <StatusBadge status={KINDS[kind]} />
      <span>
        <strong>{about}</strong> · {facts.filter(Boolean).join(' · ')}
        {isNear && visit.directions.callBack && ` · unit ${visit.directions.callBack}`}
      </span>
      <div className="actions">
        {isOpen && vendor && (
          <Button small about={about} busy={assignVendor.isPending} onClick={() => assignVendor.mutate()}>
            Use {vendor.mode}
          </Button>
        )}
        {isOpen && (
          <Button small about={about} onClick={() => actions.reassign(visit.id)}>
            Assign
          </Button>
        )}
        <Button small variant="quiet" about={about} onClick={() => actions.openVisit(visit.id)}>
          Open
        </Button>
      </div>
    </li>
  );
}
