import { useState } from 'react';
import type { Evening } from '#api';
import { formatDollars } from '#format';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { createIdempotencyKey } from '../api/idempotency-key';
import { RadioField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { HoursFields } from '../forms/input.fields';
import { LanguageField } from '../forms/language-field';
import { useSite } from '../shell/site-context';
import { formatLongDate } from '../text/time-format';
import { QueryView } from '../ui/query-view';

interface Props {
  date: string;
  /** The appointment that the line is booked for. */
  appointment?: Evening['appointments'][number];
  onClose: () => void;
}

export function OrderLineDialog({ date, appointment, onClose }: Props) {
  const { clock, languages } = useSite();
  const language = useForm(appointment?.language ?? '');
  const hours = useForm(
    appointment
      ? { from: clock.formatTime(appointment.from), to: clock.formatTime(appointment.to).replace('00:00', '24:00') }
      : { from: '09:00', to: '11:00' },
  );
  const [key] = useState(createIdempotencyKey);
  const chosen = useForm('');
  const line = { language: language.value, ...hours.value };
  const isComplete = line.language.length > 1 && line.from !== '' && line.to !== '';
  const quotes = useApiQuery(
    'GET /sites/:siteId/evenings/:date/quotes',
    { params: { date }, query: line },
    { enabled: isComplete },
  );
  const offered = quotes.data?.items ?? [];
  const quote = offered.find(({ interpreterId }) => interpreterId === chosen.value) ?? offered.at(0);
  const change = useApiMutation(
    (api) =>
      api.call('POST /sites/:siteId/evenings/:date/lines', {
        params: { date },
        body: { ...line, interpreterId: quote?.interpreterId, requestId: appointment?.requestId, key },
      }),
    { done: 'The shift is ordered.', onDone: onClose },
  );
  const options = offered.map(({ interpreterId, name, agencyName, shifts, terms }) => ({
    value: interpreterId,
    label: `${name}: ${formatDollars(terms.fixedCost + terms.surcharge, 'auto')}`,
    hint: [
      agencyName,
      clock.formatIntervals(shifts),
      terms.cancellation && `a fee if cancelled within ${terms.cancellation.hours} h`,
    ]
      .filter(Boolean)
      .join(' · '),
  }));
  return (
    <FormDialog
      title={`${appointment ? `Book for the ${clock.formatTime(appointment.from)} visit on` : 'Book a shift for'} ${formatLongDate(date)}`}
      submit="Order now"
      blocked={!quote}
      change={change}
      onClose={onClose}
    >
      {appointment ? (
        <p>
          This visit is in {languages.getName(appointment.language)}. If it is moved or cancelled, you get an alert and
          can change the order.
        </p>
      ) : (
        <LanguageField field={language.withPath('language')} label="Language" />
      )}
      <div className="field-grid">
        <HoursFields field={hours} />
      </div>
      {isComplete && (
        <QueryView queryState={quotes}>
          {() =>
            quote ? (
              <RadioField
                field={chosen.convert(quote.interpreterId, (id) => id)}
                legend="Interpreter"
                options={options}
              />
            ) : (
              <p>Nobody on the roster is free then, and no rate card has this language.</p>
            )
          }
        </QueryView>
      )}
    </FormDialog>
  );
}
