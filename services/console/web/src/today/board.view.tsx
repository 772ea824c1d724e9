import { useState } from 'react';
import type { Board } from '#api';
import { SelectField } from '../forms/choice.fields';
import { type Field, useForm } from '../forms/field';
import { TextField } from '../forms/input.fields';
import { useSite } from '../shell/site-context';
import { AttentionCard } from './attention.card';
import type { BoardActions } from './board-selectors';
import { BoardFigures, DayFigures } from './board-figures';
import { type BoardFilter, filterBoard, NO_FILTER } from './board-filter';
import { QueueCard } from './queue.card';
import { ReassignDialog } from './reassign.dialog';
import { ShiftDialog } from './shift.dialog';
import { TimelineCard } from './timeline.card';
import { VisitDialog } from './visit.dialog';

type OpenDialog = { dialog: 'visit' | 'reassign' | 'shift'; id: string; choice?: string };

export function BoardView({ board }: { board: Board }) {
  const { languages, status } = useSite();
  const filter = useForm(NO_FILTER);
  const [open, setOpen] = useState<OpenDialog | null>(null);
  const actions: BoardActions = {
    openVisit: (id) => setOpen({ dialog: 'visit', id }),
    openShift: (id) => setOpen({ dialog: 'shift', id }),
    reassign: (id, choice) => setOpen({ dialog: 'reassign', id, choice }),
  };
  const shown = filterBoard(board, filter.value, languages.getName);
  const visit = board.visits.find(({ id }) => id === open?.id);
  const shift = board.interpreters.find(({ interpreterId }) => interpreterId === open?.id);
  const hasQueue = board.date >= status.today || board.queue.length > 0;
  const dialog = { board, onClose: () => setOpen(null) };
  return (
    <>
      <AttentionCard board={board} actions={actions} />
      {board.date === status.today ? <BoardFigures board={board} /> : <DayFigures board={board} />}
      <Filters board={board} filter={filter} />
      <div className={hasQueue ? 'board' : undefined}>
        {hasQueue && <QueueCard board={board} visits={shown.visits} onOpen={actions.openVisit} />}
        <TimelineCard board={board} shown={shown} actions={actions} />
      </div>
      {visit && open?.dialog === 'visit' && (
        <VisitDialog {...dialog} visit={visit} onReassign={() => actions.reassign(visit.id)} />
      )}
      {visit && open?.dialog === 'reassign' && <ReassignDialog {...dialog} visit={visit} choice={open.choice} />}
      {shift && open?.dialog === 'shift' && <ShiftDialog {...dialog} shift={shift} />}
    </>
  );
}

function Filters({ board, filter }: { board: Board; filter: Field<BoardFilter> }) {
  const { languages } = useSite();
  const codes = [
    ...board.interpreters.flatMap((shift) => shift.languages),
    ...board.visits.map(({ language }) => language),
  ];
  const spoken = [...new Set(codes)]
    .map((code) => [code, languages.getName(code)] as const)
    .sort(([, left], [, right]) => left.localeCompare(right));
  const places = board.places.map(({ id, name }) => [id, name] as const);
  return (
    <div className="toolbar" role="search">
      <TextField
        field={filter.getChild('text')}
        type="search"
        label="Search the board"
        placeholder="Name, unit or reference"
        hiddenLabel
      />
      <SelectField
        field={filter.getChild('language')}
        label="Show language"
        options={[['', 'All languages'], ...spoken]}
        hiddenLabel
      />
      {places.length > 0 && (
        <SelectField
          field={filter.getChild('placeId')}
          label="Show location"
          options={[['', 'All locations'], ...places]}
          hiddenLabel
        />
      )}
    </div>
  );
}
