import type { PartTimer, RouteResponse } from '#api';
import { formatDollars } from '#format';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { HoursFields } from '../forms/input.fields';
import { formatMinutes } from '../text/number-format';
import { describePriceParts } from '../text/pay-text';

const QUOTE_ROUTE = 'GET /sites/:siteId/evenings/:date/hires/:interpreterId/quote';

function describeQuote(quote: RouteResponse<typeof QUOTE_ROUTE>, { block, fixedCost }: PartTimer): string {
  const { minutes, price, terms, cancellationFee, extraMinutes, extraCost } = quote;
  const parts = describePriceParts(terms);
  return [
    `These hours cost ${formatDollars(price, 'auto')}${block ? `, against ${formatDollars(fixedCost, 'auto')}` : ''}.`,
    terms.includedMinutes > minutes && `The minimum of ${formatMinutes(terms.includedMinutes)} is billed.`,
    parts && `That includes ${parts}.`,
    cancellationFee > 0 && `Cancelling the hours already ordered costs ${formatDollars(cancellationFee, 'auto')} more.`,
    terms.billingIncrementMinutes &&
      `Time beyond that costs ${formatDollars(extraCost, 'auto')} for each ${formatMinutes(extraMinutes)} or part of it.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function BlockDialog({ date, person, onClose }: { date: string; person: PartTimer; onClose: () => void }) {
  const { interpreterId, name } = person;
  const before = person.block ?? { from: '09:00', to: '11:00' };
  const form = useForm({ block: before });
  const { block } = form.value;
  const change = useApiMutation(
    (api) =>
      api.call('PUT /sites/:siteId/evenings/:date/hires/:interpreterId', {
        params: { date, interpreterId },
        body: { choice: 'in', block },
      }),
    { onDone: onClose },
  );
  const quote = useApiQuery(
    QUOTE_ROUTE,
    { params: { date, interpreterId }, query: block },
    { enabled: !!block.from && !!block.to && block.from !== block.to },
  );
  return (
    <FormDialog title={`Hours for ${name}`} submit="Try these hours" change={change} onClose={onClose}>
      <div className="field-grid">
        <HoursFields field={form.getChild('block')} />
      </div>
      <p role="status">
        {quote.data ? describeQuote(quote.data, person) : quote.error?.message} The day’s cost and waits are then
        recalculated. Nothing is ordered until you approve.
      </p>
    </FormDialog>
  );
}
