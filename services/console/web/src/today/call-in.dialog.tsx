import type { Board } from '#api';
import { addDays, HOUR_MS } from '#time';
import { useApiMutation } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { HoursFields } from '../forms/input.fields';
import { useSite } from '../shell/site-context';
import { convertLocalDateTime } from '../text/time-format';

const DEFAULT_CALL_IN_MS = 2 * HOUR_MS;

export function CallInDialog({ board, onClose }: { board: Board; onClose: () => void }) {
  const { site, clock, languages } = useSite();
  const start = Math.max(Date.parse(board.now), Date.parse(board.opensAt));
  const interpreterField = useForm('');
  const hours = useForm({ from: clock.formatTime(start), to: clock.formatTime(start + DEFAULT_CALL_IN_MS) });
  const [interpreterId, { from, to }] = [interpreterField.value, hours.value];
  const notAtWork = board.interpreters.filter(
    ({ atWork, status, unnamed }) => !atWork && !unnamed && status !== 'absent',
  );
  const options = [...board.offDuty, ...notAtWork]
    .map((person) => {
      const note = 'hasTimeOff' in person && person.hasTimeOff ? ' (has time off)' : '';
      return [person.interpreterId, `${languages.formatList(person.languages)}: ${person.name}${note}`] as const;
    })
    .sort(([, left], [, right]) => left.localeCompare(right, 'en', { numeric: true }));
  const phone = board.offDuty.find((person) => person.interpreterId === interpreterId)?.phone;
  const change = useApiMutation(
    (api) =>
      api.call('POST /sites/:siteId/days/:date/call-ins/:interpreterId', {
        params: { date: board.date, interpreterId },
        body: {
          from: convertLocalDateTime(`${board.date}T${from}`, site.timeZone),
          to: convertLocalDateTime(`${addDays(board.date, to < from ? 1 : 0)}T${to}`, site.timeZone),
        },
      }),
    { done: 'The interpreter is called in.', onDone: onClose },
  );
  return (
    <FormDialog title="Call someone in" submit="Call in" blocked={!interpreterId} change={change} onClose={onClose}>
      <p>Phone the interpreter first. Dragoman then sends them these hours and assigns them visits.</p>
      <SelectField field={interpreterField} label="Interpreter" options={options} hint={phone ?? undefined} />
      <div className="field-grid">
        <HoursFields field={hours} />
      </div>
    </FormDialog>
  );
}
