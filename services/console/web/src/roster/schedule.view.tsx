import { ChevronLeft, ChevronRight, Upload, Users } from 'lucide-react';
import { useState } from 'react';
import type { Interpreter } from '#api';
import { addDays } from '#time';
import { useApiQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { useSite } from '../shell/site-context';
import { formatShortDate } from '../text/time-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { DateInput, useDateParam } from '../ui/date-stepper';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { formatShifts, getDaySchedule, getWeekdayIndex } from './day-schedule';
import { ImportDialog } from './import.dialog';
import { ShiftDialog } from './shift.dialog';

const GROUPS = { 'full-time': 'Staff shifts', 'part-time': 'Per-diem and agency availability' };
const nameCollator = new Intl.Collator('en', { numeric: true });

/** One week of the roster, with a cell for each person and date. */
export function ScheduleView() {
  const { languages, status } = useSite();
  const { date, choose } = useDateParam(status.today);
  const roster = useApiQuery('GET /sites/:siteId/interpreters');
  const places = useApiQuery('GET /sites/:siteId').data?.settings.places ?? [];
  const group = useForm<keyof typeof GROUPS>('full-time');
  const [open, setOpen] = useState<{ id: string; date: string } | 'import' | null>(null);
  const dates = Array.from({ length: 7 }, (_, index) => addDays(date, index - getWeekdayIndex(date)));
  const editedCell = open === 'import' ? null : open;
  const editedPerson = roster.data?.items.find(({ id }) => id === editedCell?.id);

  function renderCell(person: Interpreter, cellDate: string) {
    const { kind, shifts } = getDaySchedule(person, cellDate);
    const placeIds = shifts?.map(({ placeId }) => placeId) ?? [];
    const placeNames = places.filter(({ id }) => placeIds.includes(id)).map(({ name }) => name);
    const isDated = kind === 'dated' || kind === 'day-off';
    return (
      <TwoLines under={placeNames.join(', ') || (isDated && 'For this date')}>
        <Button
          variant="link"
          about={`for ${person.name} on ${formatShortDate(cellDate)}`}
          onClick={() => setOpen({ id: person.id, date: cellDate })}
        >
          {kind === 'time-off' ? 'Time off' : formatShifts(shifts)}
        </Button>
      </TwoLines>
    );
  }

  return (
    <>
      <div className="toolbar">
        <div className="stepper" data-repeatable>
          <Button icon={ChevronLeft} aria-label="Previous week" onClick={() => choose(addDays(date, -7))} />
          <DateInput label="A date in the week" date={date} choose={choose} />
          <Button icon={ChevronRight} aria-label="Next week" onClick={() => choose(addDays(date, 7))} />
        </div>
        <SelectField field={group} label="Show" options={GROUPS} hiddenLabel />
        <div className="actions">
          <Button icon={Upload} onClick={() => setOpen('import')}>
            Import a schedule
          </Button>
        </div>
      </div>
      <Card flush>
        <QueryView queryState={roster}>
          {({ items }) => (
            <DataTable
              label="Schedule of the week"
              rows={items
                .filter(({ active, employment }) => active && employment === group.value)
                .sort((left, right) => nameCollator.compare(left.name, right.name))}
              getKey={({ id }) => id}
              empty={<EmptyState icon={Users} title="Nobody of this kind is on the roster" />}
              columns={[
                {
                  title: 'Name',
                  cell: (person) => <TwoLines under={languages.formatList(person.languages)}>{person.name}</TwoLines>,
                },
                ...dates.map((cellDate) => ({
                  title: formatShortDate(cellDate),
                  cell: (person: Interpreter) => renderCell(person, cellDate),
                })),
              ]}
            />
          )}
        </QueryView>
      </Card>
      {open === 'import' && <ImportDialog onClose={() => setOpen(null)} />}
      {editedCell && editedPerson && (
        <ShiftDialog person={editedPerson} date={editedCell.date} places={places} onClose={() => setOpen(null)} />
      )}
    </>
  );
}
