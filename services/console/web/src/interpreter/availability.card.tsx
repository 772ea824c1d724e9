import { useState } from 'react';
import type { RouteResponse } from '#api';
import { pluralize } from '#format';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { RadioField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { HoursFields } from '../forms/input.fields';
import { RowsField } from '../forms/rows-field';
import { formatLongDate, formatShortDate } from '../text/time-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable } from '../ui/data-table';

type Day = RouteResponse<'GET /me/availability'>['days'][number];

const DEFAULT_HOURS = { from: '08:00', to: '16:00' };
const LOCKS = { 'time-off': 'Time off', booking: 'Offered or booked' };

function describeDay({ hours, lockedBy }: Day): string {
  if (lockedBy) return LOCKS[lockedBy];
  return hours ? hours.map(({ from, to }) => `${from}–${to}`).join(', ') || 'Not available' : 'Any time';
}

/** Shown only to the hospital's own per-diems. */
export function AvailabilityCard() {
  const { data } = useApiQuery('GET /me/availability');
  const [dayCount, setDayCount] = useState(7);
  const [editedDay, setEditedDay] = useState<Day | null>(null);
  if (!data?.days.length) return null;
  const cap =
    data.maxWeeklyHours === null ? '' : ` You are booked for at most ${pluralize(data.maxWeeklyHours, 'hour')} a week.`;
  return (
    <Card title="Your availability" about={`You are offered work only within these hours.${cap}`}>
      <DataTable
        narrow
        label="Availability by date"
        rows={data.days.slice(0, dayCount)}
        getKey={({ date }) => date}
        columns={[
          { title: 'Date', kind: 'unbroken', cell: ({ date }) => formatShortDate(date) },
          { title: 'Hours', cell: describeDay },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (day) =>
              !day.lockedBy && (
                <Button variant="quiet" small about={formatShortDate(day.date)} onClick={() => setEditedDay(day)}>
                  Change
                </Button>
              ),
          },
        ]}
      />
      {dayCount < data.days.length && <Button onClick={() => setDayCount(dayCount + 7)}>Show another week</Button>}
      {editedDay && <AvailabilityDialog day={editedDay} onClose={() => setEditedDay(null)} />}
    </Card>
  );
}

function AvailabilityDialog({ day, onClose }: { day: Day; onClose: () => void }) {
  const form = useForm<{ choice: 'hours' | 'none' | 'usual'; hours: NonNullable<Day['hours']> }>({
    choice: day.hours?.length === 0 && day.isDated ? 'none' : 'hours',
    hours: day.hours?.length ? day.hours : [DEFAULT_HOURS],
  });
  const { choice } = form.value;
  const hours = { hours: form.value.hours, none: [], usual: null }[choice];
  const change = useApiMutation(
    (api) => api.call('PUT /me/availability/:date', { params: { date: day.date }, body: { hours } }),
    { done: 'Your availability is saved.', onDone: onClose },
  );
  return (
    <FormDialog title={formatLongDate(day.date)} submit="Save" change={change} onClose={onClose}>
      <RadioField
        field={form.getChild('choice')}
        legend="Can you work?"
        options={[
          { value: 'hours', label: 'Yes, at these hours' },
          { value: 'none', label: 'No' },
          { value: 'usual', label: 'As in my usual week' },
        ]}
      />
      {choice === 'hours' && (
        <RowsField field={form.getChild('hours')} noun="hours" blank={DEFAULT_HOURS}>
          {(row) => <HoursFields field={row} />}
        </RowsField>
      )}
    </FormDialog>
  );
}
