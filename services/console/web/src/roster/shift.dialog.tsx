import type { Interpreter, Site } from '#api';
import { useApiMutation } from '../api/api-hooks';
import { CheckField, RadioField, SelectField } from '../forms/choice.fields';
import { type Field, useForm, withBlankAsUndefined } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { HoursFields } from '../forms/input.fields';
import { RowsField } from '../forms/rows-field';
import { formatLongDate } from '../text/time-format';
import { type DatedShift, formatShifts, getDaySchedule, getWeeklyShifts, removeTimeOffDate } from './day-schedule';

type Places = Site['settings']['places'];

const DEFAULT_SHIFT: DatedShift = { from: '08:00', to: '16:00' };

/** Edits one date of `person`. */
export function ShiftDialog({
  person,
  date,
  places,
  onClose,
}: {
  person: Interpreter;
  date: string;
  places: Places;
  onClose: () => void;
}) {
  const current = getDaySchedule(person, date);
  const kind = useForm<typeof current.kind>(current.kind === 'weekly' ? 'dated' : current.kind);
  const shifts = useForm(current.shifts?.length ? current.shifts : [DEFAULT_SHIFT]).withPath(`datedShifts.${date}`);
  const isStaff = person.employment === 'full-time';
  const buildChanges = () => {
    if (kind.value === 'time-off')
      return current.kind === 'time-off' ? {} : { timeOff: [...person.timeOff, { from: date, to: date }] };
    const datedShifts = { [date]: { weekly: null, dated: shifts.value, 'day-off': [] }[kind.value] };
    return { datedShifts, timeOff: removeTimeOffDate(person.timeOff, date) };
  };
  const change = useApiMutation(
    (api) =>
      api.call('PUT /sites/:siteId/interpreters/:interpreterId', {
        params: { interpreterId: person.id },
        body: { ...buildChanges(), version: person.version },
      }),
    { done: `The schedule of ${person.name} is saved.`, onDone: onClose },
  );
  return (
    <FormDialog
      wide
      title={`${person.name} on ${formatLongDate(date)}`}
      submit="Save"
      change={change}
      onClose={onClose}
    >
      <RadioField
        field={kind}
        legend="On this date"
        options={[
          { value: 'weekly', label: 'The weekly hours', hint: formatShifts(getWeeklyShifts(person, date)) },
          { value: 'dated', label: isStaff ? 'Works these hours' : 'Can be booked at these hours' },
          { value: 'day-off', label: isStaff ? 'No shift' : 'Cannot be booked', hint: 'On-call hours still apply.' },
          { value: 'time-off', label: 'Time off' },
        ]}
      />
      {kind.value === 'dated' && (
        <RowsField field={shifts} noun="shift" blank={DEFAULT_SHIFT}>
          {(shift) => (
            <>
              <HoursFields field={shift} />
              {places.length > 0 && <LocationFields shift={shift} person={person} places={places} />}
            </>
          )}
        </RowsField>
      )}
    </FormDialog>
  );
}

function LocationFields({ shift, person, places }: { shift: Field<DatedShift>; person: Interpreter; places: Places }) {
  const { placeId, staysThere } = shift.value;
  return (
    <>
      <SelectField
        field={withBlankAsUndefined(shift.getChild('placeId'))}
        label="Location"
        options={[['', 'As usual'], ...places.map(({ id, name }) => [id, name] as const)]}
      />
      <CheckField
        field={shift.getChild('staysThere').convert(staysThere ?? (!placeId && !!person.staysThere), (stays) => stays)}
        label="Stays there"
      />
    </>
  );
}
