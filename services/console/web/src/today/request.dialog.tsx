import { useState } from 'react';
import type { RouteBody, Ward } from '#api';
import { useApiMutation } from '../api/api-hooks';
import { createIdempotencyKey } from '../api/idempotency-key';
import { CheckField, SelectField, ToggledFields } from '../forms/choice.fields';
import { withBlankAsNull, withNaNAsNull, useForm } from '../forms/field';
import { MoreFields } from '../forms/field-group';
import { FormDialog } from '../forms/form.dialog';
import { NumberField, TextField } from '../forms/input.fields';
import { LanguageField } from '../forms/language-field';
import { useSite } from '../shell/site-context';
import { GENDERS, VISIT_CLASSES } from '../text/labels';
import { convertLocalDateTime } from '../text/time-format';
import { RequestLocationFields } from './request-location.fields';

type Draft = Required<
  Pick<
    RouteBody<'POST /sites/:siteId/requests'>,
    | 'class'
    | 'language'
    | 'minutes'
    | 'location'
    | 'room'
    | 'gender'
    | 'credential'
    | 'inPersonOnly'
    | 'stay'
    | 'virtual'
    | 'callBack'
    | 'interpretersNeeded'
  >
> & {
  start: { date: string; time: string } | null;
};

export function RequestDialog({ date, onClose }: { date: string; onClose: () => void }) {
  const { site, status, clock } = useSite();
  const later = { date, time: clock.formatTime(status.now) };
  const form = useForm<Draft>({
    class: 'emergency',
    language: '',
    start: date > status.today ? later : null,
    minutes: null,
    location: null,
    room: null,
    gender: null,
    credential: null,
    inPersonOnly: false,
    stay: false,
    virtual: false,
    callBack: null,
    interpretersNeeded: 1,
  });
  const ward = useForm<Ward | null>(null);
  const [key] = useState(createIdempotencyKey);
  const { start } = form.value;
  const body = {
    ...form.value,
    ...(ward.value ? { ...ward.value, location: null } : { room: null }),
    key,
    stay: form.value.stay && form.value.class === 'inpatient',
    start: start && convertLocalDateTime(`${start.date}T${start.time}`, site.timeZone),
  };
  const change = useApiMutation((api) => api.call('POST /sites/:siteId/requests', { body }), {
    done: ({ omittedWords }) =>
      omittedWords.length === 0
        ? 'The request is added.'
        : `The request is added without “${omittedWords.join(' ')}”, which could name the patient. If it is a location, tell the interpreter, and add it in Settings.`,
    onDone: onClose,
  });
  return (
    <FormDialog title="Add a request" submit="Add request" change={change} onClose={onClose}>
      <div className="field-grid">
        <LanguageField field={form.getChild('language')} label="Language" />
        <SelectField field={form.getChild('class')} label="Patient type" options={VISIT_CLASSES} />
        <RequestLocationFields ward={ward} room={form.getChild('room')} location={form.getChild('location')} />
        <NumberField field={withNaNAsNull(form.getChild('minutes'))} label="Expected length" unit="minutes" optional />
        <ToggledFields field={form.getChild('start')} label="Schedule for a later time" off={null} initial={later}>
          {(start) => (
            <>
              <TextField field={start.getChild('date')} type="date" label="Date" />
              {/* The API gets the date and the time as one value, and reports its errors under that path. */}
              <TextField field={start.getChild('time').withPath(start.path)} type="time" label="Time" />
            </>
          )}
        </ToggledFields>
      </div>
      {form.value.class === 'inpatient' && (
        <CheckField field={form.getChild('stay')} label="Every day until the patient leaves" />
      )}
      <MoreFields title="Special needs">
        <div className="field-grid">
          <SelectField
            field={withBlankAsNull(form.getChild('gender'))}
            label="Interpreter’s gender"
            options={{ '': 'Any', ...GENDERS }}
          />
          <TextField
            field={withBlankAsNull(form.getChild('credential'))}
            label="Credential"
            optional
            hint="Enter it as it is written on the roster."
          />
          <NumberField field={form.getChild('interpretersNeeded')} label="Interpreters needed" />
          <TextField
            field={withBlankAsNull(form.getChild('callBack'))}
            type="tel"
            label="Number to call back"
            optional
          />
        </div>
        <CheckField field={form.getChild('virtual')} label="It is a video visit" />
        <CheckField field={form.getChild('inPersonOnly')} label="In person only, not by phone or video" />
      </MoreFields>
    </FormDialog>
  );
}
