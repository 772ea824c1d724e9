import { Clock, Minus, Plus, Undo2 } from 'lucide-react';
import { useState } from 'react';
import type { Evening, PartTimer } from '#api';
import { formatDollars } from '#format';
import { toMinuteOfDay } from '#time';
import { useApiMutation } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { type Status, StatusBadge } from '../ui/status-badge';
import { BlockDialog } from './block.dialog';

function getCandidateStatus({ hired, pin }: PartTimer): Status {
  if (hired) return ['good', pin === 'in' ? 'Added by a coordinator' : 'In the plan'];
  return ['neutral', pin === 'out' ? 'Removed by a coordinator' : 'Not booked'];
}

/** Replaces the interpreter's id in the planner's `reason` with their name. */
function formatReason({ reason, interpreterId, name }: PartTimer): string | undefined {
  return reason ? ` ${reason} `.replace(` ${interpreterId} `, () => ` ${name} `).trim() : undefined;
}

export function HireRow({ person, evening, isPast }: { person: PartTimer; evening: Evening; isPast: boolean }) {
  const { languages, clock } = useSite();
  const { date } = evening;
  const [isMoving, setMoving] = useState(false);
  const { interpreterId, name, hired, block, perHour } = person;
  const choose = useApiMutation(
    (api, choice: 'in' | 'out' | 'auto') =>
      api.call('PUT /sites/:siteId/evenings/:date/hires/:interpreterId', {
        params: { date, interpreterId },
        body: { choice },
      }),
    { toastsFailure: true },
  );
  const appointments = evening.appointments
    .filter(({ interpreterIds }) => hired && interpreterIds.includes(interpreterId))
    .map(({ from, location }) => [clock.formatTime(from), location].filter(Boolean).join(' '));
  const facts = [
    block && `${block.from}–${block.to}`,
    perHour === null
      ? `${formatDollars(person.fixedCost, 'auto')} fee`
      : block
        ? formatDollars(person.fixedCost, 'auto')
        : `${formatDollars(perHour, 'auto')} an hour`,
    person.languages.length > 1 && languages.formatList(person.languages),
    person.agencyName,
  ];
  return (
    <li className="hire">
      <div>
        <div className="actions">
          <strong>{name}</strong>
          <StatusBadge status={getCandidateStatus(person)} />
          <span className="aside">{facts.filter(Boolean).join(' · ')}</span>
        </div>
        {hired && block && <BlockBar {...block} />}
        <p className="aside">{formatReason(person)}</p>
        {appointments.length > 0 && <p className="aside">Expected to cover {appointments.join(', ')}.</p>}
      </div>
      {!isPast && (
        <div className="actions">
          {person.pin && (
            <Button
              variant="quiet"
              small
              icon={Undo2}
              about={`the choice of ${name}`}
              disabled={choose.isPending}
              onClick={() => choose.mutate('auto')}
            >
              Undo
            </Button>
          )}
          {perHour !== null && (
            <Button variant="quiet" small icon={Clock} about={`for ${name}`} onClick={() => setMoving(true)}>
              Hours
            </Button>
          )}
          <Button
            small
            icon={hired ? Minus : Plus}
            about={name}
            busy={choose.isPending}
            onClick={() => choose.mutate(hired ? 'out' : 'in')}
          >
            {hired ? 'Remove' : 'Add'}
          </Button>
        </div>
      )}
      {isMoving && <BlockDialog date={date} person={person} onClose={() => setMoving(false)} />}
    </li>
  );
}

/** The block on a bar of 24 hours, so that a language's blocks can be compared at a glance. */
function BlockBar({ from, to }: NonNullable<PartTimer['block']>) {
  const [start, end] = [from, to < from ? '24:00' : to].map((time) => toMinuteOfDay(time) / 14.4);
  return (
    <span className="block-bar" aria-hidden>
      <i style={{ marginLeft: `${start}%`, width: `${end - start}%` }} />
    </span>
  );
}
