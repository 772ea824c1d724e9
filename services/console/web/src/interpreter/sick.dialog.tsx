import type { InterpreterScheduleResponse } from '#api';
import { RadioField } from '../forms/choice.fields';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useForm } from '../forms/field';
import { formatDayTitle } from './day.view';

export function SickDialog({
  dates,
  schedule,
  onClose,
}: {
  dates: string[];
  schedule: InterpreterScheduleResponse;
  onClose: () => void;
}) {
  const date = useForm(dates[0]);
  return (
    <ConfirmDialog
      danger
      title="Report sick?"
      submit="Report sick"
      run={(api) => api.call('PUT /me/absences/:date', { params: { date: date.value }, body: { absent: true } })}
      done="Recorded. Get well soon."
      onClose={onClose}
    >
      <RadioField
        field={date}
        legend="Which day?"
        options={dates.map((value) => ({ value, label: formatDayTitle(value, schedule) }))}
      />
      <p>Your assignments for that day will go to other interpreters.</p>
    </ConfirmDialog>
  );
}
