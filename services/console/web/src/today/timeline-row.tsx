import { Check, CircleHelp, Coffee, X } from 'lucide-react';
import { type CSSProperties, type DragEvent, type ReactNode, useState } from 'react';
import type { Board, Visit } from '#api';
import { addMinutes } from '#time';
import { useSite } from '../shell/site-context';
import { VISIT_CLASSES } from '../text/labels';
import { TONE_ICONS } from '../ui/status-badge';
import {
  findAssignment,
  AVAILABILITIES,
  getAvailability,
  type BoardActions,
  canMove,
  toInterpreterChoice,
  CLASS_ICONS,
  type Shift,
} from './board-selectors';
import { assignLanes, type TimeScale } from './time-scale';

interface Props {
  board: Board;
  visits: Visit[];
  scale: TimeScale;
  actions: BoardActions;
}

const DRAGGED_VISIT = 'application/x-dragoman-visit';
const DEFAULT_VISIT_MINUTES = 30;
const PHASES = {
  planned: 'planned',
  expected: 'not checked in',
  running: 'in session',
  done: 'done',
  unconfirmed: 'unconfirmed',
  missed: 'did not take place',
};
const PHASE_ICONS: Partial<Record<keyof typeof PHASES, typeof Check>> = {
  expected: CircleHelp,
  done: Check,
  unconfirmed: CircleHelp,
  missed: X,
};
const SHARED_ROWS = { nobody: 'Unassigned', remote: 'Phone and video' };

export function ShiftRow({ shift, isUnderLanguage, ...row }: Props & { shift: Shift; isUnderLanguage: boolean }) {
  const { board, scale, actions } = row;
  const { clock, languages } = useSite();
  const availability = getAvailability(board, shift);
  const [tone, state] = AVAILABILITIES[availability];
  const Icon = TONE_ICONS[tone];
  const isNoteworthy = ['free', 'sick', 'on-call'].includes(availability);
  const comesAt = availability === 'off' ? shift.hours.find(({ from }) => from > board.now)?.from : undefined;
  const spoken = languages.formatList(shift.languages.slice(isUnderLanguage ? 1 : 0));
  const label = (
    <button
      type="button"
      className={`timeline-name tone-${tone}`}
      onClick={() => actions.openShift(shift.interpreterId)}
    >
      <span>{shift.name}</span>
      {spoken && <em title={languages.formatList(shift.languages)}>{isUnderLanguage ? `+ ${spoken}` : spoken}</em>}
      {comesAt ? (
        <small>From {clock.formatTime(comesAt)}</small>
      ) : (
        <small className={isNoteworthy ? undefined : 'visually-hidden'}>
          <Icon aria-hidden /> {state}
        </small>
      )}
    </button>
  );
  const { hours, onCall, breaks } = shift.status === 'on-duty' ? shift : { hours: [], onCall: [], breaks: [] };
  return (
    <Row {...row} label={label} choice={toInterpreterChoice(shift.interpreterId)}>
      {onCall.map(({ from, to }) => (
        <i key={from} className="timeline-duty is-on-call" style={scale.getPosition(from, to)} />
      ))}
      {hours.map(({ from, to }) => (
        <i key={from} className="timeline-duty" style={scale.getPosition(from, to)} />
      ))}
      {breaks.map(({ from, to }) => (
        <i
          key={from}
          className="timeline-break"
          style={scale.getPosition(from, to)}
          role="img"
          aria-label={`Break, ${clock.formatIntervals([{ from, to }])}`}
        >
          <Coffee aria-hidden />
        </i>
      ))}
    </Row>
  );
}

/** The row of unassigned visits, or of phone and video visits. */
export function SharedRow({ kind, ...row }: Props & { kind: keyof typeof SHARED_ROWS }) {
  return (
    <Row {...row} label={<span className="timeline-name">{SHARED_ROWS[kind]}</span>} choice={kind} namesLanguages>
      <i className="timeline-duty" style={{ left: 0, width: '100%' }} />
    </Row>
  );
}

interface RowProps extends Props {
  label: ReactNode;
  /** The option that the reassign dialog preselects for a visit dropped on this row. */
  choice: string;
  namesLanguages?: boolean;
  children: ReactNode;
}

function Row({ board, visits, scale, actions, label, choice, namesLanguages, children }: RowProps) {
  const [isTarget, setTarget] = useState(false);
  const sessions = visits
    .map((visit) => ({ visit, ...(findAssignment(board, visit) ?? getBookedInterval(visit)) }))
    .filter(({ startsAt, endsAt }) => scale.isVisible(startsAt, endsAt))
    .sort((left, right) => left.startsAt.localeCompare(right.startsAt));
  const { placed, lanes } = assignLanes(sessions);
  const dropTarget = {
    onDragOver(event: DragEvent) {
      if (!event.dataTransfer.types.includes(DRAGGED_VISIT)) return;
      event.preventDefault();
      setTarget(true);
    },
    onDragLeave: () => setTarget(false),
    onDrop(event: DragEvent) {
      event.preventDefault();
      setTarget(false);
      const visitId = event.dataTransfer.getData(DRAGGED_VISIT);
      if (!visits.some(({ id }) => id === visitId)) actions.reassign(visitId, choice);
    },
  };
  return (
    <li
      className={`timeline-row${isTarget ? ' is-target' : ''}`}
      style={{ '--lanes': lanes } as CSSProperties}
      {...dropTarget}
    >
      {label}
      <div className="timeline-track">
        {children}
        {placed.map(({ session, lane }) => (
          <SessionBlock key={session.visit.id} {...{ board, scale, actions, session, lane, namesLanguages }} />
        ))}
      </div>
    </li>
  );
}

function getBookedInterval({ dueAt, bookedMinutes }: Visit) {
  const endsAt = addMinutes(new Date(dueAt), bookedMinutes ?? DEFAULT_VISIT_MINUTES).toISOString();
  return { setOffAt: null, startsAt: dueAt, endsAt };
}

function getVisitPhase({ status, state }: Visit): keyof typeof PHASES {
  if (status === 'waiting') return 'planned';
  if (status === 'in-session') return state === 'in-session' ? 'running' : 'expected';
  if (status === 'unserved' || status === 'no-show') return 'missed';
  return status === 'unconfirmed' ? 'unconfirmed' : 'done';
}

interface SessionProps extends Pick<RowProps, 'board' | 'scale' | 'actions' | 'namesLanguages'> {
  session: { visit: Visit; setOffAt: string | null; startsAt: string; endsAt: string };
  lane: number;
}

function SessionBlock({ board, scale, actions, session, lane, namesLanguages }: SessionProps) {
  const { clock, languages } = useSite();
  const { visit, setOffAt, startsAt, endsAt } = session;
  const phase = getVisitPhase(visit);
  const Icon = PHASE_ICONS[phase] ?? CLASS_ICONS[visit.class];
  const language = languages.getName(visit.language);
  const hours = clock.formatIntervals([{ from: startsAt, to: endsAt }]);
  const facts = [visit.where, VISIT_CLASSES[visit.class], language, hours, PHASES[phase]];
  const description = facts.filter(Boolean).join(', ');
  const getStyle = (from: string, to: string) => ({ ...scale.getPosition(from, to), '--lane': lane });
  const isMovable = canMove(board, visit);
  return (
    <>
      {setOffAt && <i className="timeline-travel" style={getStyle(setOffAt, startsAt)} />}
      <button
        type="button"
        className={`session class-${visit.class} phase-${phase}`}
        style={getStyle(startsAt, endsAt)}
        title={description}
        aria-label={description}
        aria-keyshortcuts={isMovable ? 'M' : undefined}
        draggable={isMovable}
        onDragStart={({ dataTransfer }) => dataTransfer.setData(DRAGGED_VISIT, visit.id)}
        onKeyDown={({ key }) => isMovable && key.toLowerCase() === 'm' && actions.reassign(visit.id)}
        onClick={() => actions.openVisit(visit.id)}
      >
        <Icon aria-hidden />
        <span>{namesLanguages ? language : (visit.directions.unit ?? visit.location ?? language)}</span>
      </button>
    </>
  );
}
