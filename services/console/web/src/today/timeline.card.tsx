import { Users, ZoomIn, ZoomOut } from 'lucide-react';
import { type CSSProperties, Fragment, useLayoutEffect, useRef } from 'react';
import type { Board } from '#api';
import { CheckField, SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { findAssignment, type BoardActions, type Shift } from './board-selectors';
import { groupShifts, isStillToWork, type FilteredBoard } from './board-filter';
import { createTimeScale } from './time-scale';
import { TimelineLegend } from './timeline-legend';
import { SharedRow, ShiftRow } from './timeline-row';

const PIXELS_PER_HOUR = [56, 110, 190, 320];
const SHORT_VISIT_MINUTES = 60;
const MAX_UNGROUPED_ROWS = 8;

/** Zooms in if most visits are short, so that their labels fit. */
function getDefaultZoom({ visits }: Board): number {
  const short = visits.filter(({ bookedMinutes }) => bookedMinutes !== null && bookedMinutes < SHORT_VISIT_MINUTES);
  return short.length > visits.length / 2 ? 2 : 0;
}

export function TimelineCard({ board, shown, actions }: { board: Board; shown: FilteredBoard; actions: BoardActions }) {
  const { clock, languages } = useSite();
  const view = useForm(() => ({
    zoom: getDefaultZoom(board),
    groupBy: board.interpreters.length > MAX_UNGROUPED_ROWS ? 'language' : 'nothing',
    showsOffDuty: false,
  }));
  const { zoom, groupBy, showsOffDuty } = view.value;
  const frame = useRef<HTMLDivElement>(null);
  const isEmpty = board.interpreters.length + board.visits.length === 0;
  useLayoutEffect(() => scrollToNow(frame.current), [zoom, isEmpty]);
  if (isEmpty) {
    return (
      <Card title="Timeline">
        <EmptyState icon={Users} title="Nobody is scheduled" />
      </Card>
    );
  }

  const scale = createTimeScale(board, showsOffDuty);
  const rowProps = { board, scale, actions };
  const getGroupTitle = (shift: Shift) => {
    if (groupBy === 'language') return languages.getName(shift.languages[0]);
    return groupBy === 'place' ? (board.places.find(({ id }) => id === shift.placeId)?.name ?? 'Not on site') : '';
  };
  const shifts = shown.shifts.filter((shift) => showsOffDuty || isStillToWork(board, shift));
  const getAssignedVisits = (interpreterId: string | null) =>
    shown.visits.filter((visit) => findAssignment(board, visit)?.interpreterId === interpreterId);
  const unassigned = shown.visits.filter(({ status, assignmentId }) => status === 'waiting' && assignmentId === null);
  const setZoom = view.getChild('zoom').set;
  const groupings = {
    language: 'By language',
    ...(board.places.length > 0 && { place: 'By location' }),
    nothing: 'No groups',
  };
  const controls = (
    <>
      <CheckField label="Include off duty" field={view.getChild('showsOffDuty')} />
      <SelectField label="Group rows" hiddenLabel field={view.getChild('groupBy')} options={groupings} />
      <Button icon={ZoomOut} aria-label="Zoom out" disabled={zoom === 0} onClick={() => setZoom(zoom - 1)} />
      <Button
        icon={ZoomIn}
        aria-label="Zoom in"
        disabled={zoom === PIXELS_PER_HOUR.length - 1}
        onClick={() => setZoom(zoom + 1)}
      />
    </>
  );
  const size = { '--hours': scale.hours.length, '--hour-width': `${PIXELS_PER_HOUR[zoom]}px` } as CSSProperties;
  return (
    <Card flush title="Timeline" actions={controls}>
      <div className="timeline-frame" ref={frame}>
        <div className="timeline" style={size}>
          <div className="timeline-axis" aria-hidden>
            <span />
            <div>
              {scale.hours.map((hour) => (
                <span key={hour}>{clock.formatTime(hour)}</span>
              ))}
            </div>
          </div>
          <ul aria-label="Interpreters">
            {unassigned.length > 0 && <SharedRow {...rowProps} kind="nobody" visits={unassigned} />}
            {groupShifts(shifts, board.now, getGroupTitle).map(([title, members]) => (
              <Fragment key={title}>
                {title && (
                  <li className="timeline-group">
                    <h3>{`${title} (${members.length})`}</h3>
                  </li>
                )}
                {members.map((shift) => (
                  <ShiftRow
                    key={shift.interpreterId}
                    {...rowProps}
                    shift={shift}
                    isUnderLanguage={groupBy === 'language'}
                    visits={getAssignedVisits(shift.interpreterId)}
                  />
                ))}
              </Fragment>
            ))}
            {(getAssignedVisits(null).length > 0 || board.visits.some(({ vendors }) => vendors.length > 0)) && (
              <SharedRow {...rowProps} kind="remote" visits={getAssignedVisits(null)} />
            )}
          </ul>
          {scale.isVisible(board.now, board.now) && (
            <div className="timeline-now" aria-hidden>
              <i style={{ left: scale.getPosition(board.now, board.now).left }} />
            </div>
          )}
        </div>
      </div>
      <TimelineLegend
        hasTravel={board.places.length > 0}
        hasBreaks={board.interpreters.some(({ breaks }) => breaks.length > 0)}
      />
    </Card>
  );
}

/** Scrolls to the current time, or on another day to the first decile of session starts. */
function scrollToNow(frame: HTMLDivElement | null): void {
  if (!frame) return;
  const getLeftEdges = (selector: string) =>
    [...frame.querySelectorAll(selector)].map((element) => element.getBoundingClientRect().left);
  const [now] = getLeftEdges('.timeline-now i');
  const sessions = getLeftEdges('button.session').sort((left, right) => left - right);
  const target = now ?? sessions[Math.floor(sessions.length / 10)];
  const names = frame.querySelector('.timeline-axis > span')?.getBoundingClientRect().right;
  if (names !== undefined && Number.isFinite(target)) frame.scrollLeft += target - names - frame.clientWidth / 5;
}
