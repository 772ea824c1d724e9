import { CheckCheck } from 'lucide-react';
import { useState } from 'react';
import type { OrderLineAnswer, Order, OrderLine } from '#api';
import { formatDollars, pluralize } from '#format';
import type { ApiClient } from '../api/api.client';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { LINE_STATUSES } from '../text/labels';
import { createLanguageFormatter } from '../text/language-names';
import { formatMinutes } from '../text/number-format';
import { describePriceParts } from '../text/pay-text';
import { createTimeFormatter, formatLongDate } from '../text/time-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { Facts } from '../ui/facts';
import { LinkPage } from '../ui/link.page';
import { Notice } from '../ui/notice';
import { StatusBadge } from '../ui/status-badge';
import { AnswerDialog, isAnswerable, isUnanswered, isMissingName } from './answer.dialog';
import { describeReportLocation, describeRequirements } from './line-text';

const createOrderLanguageFormatter = (order: Order) => createLanguageFormatter(Object.entries(order.languageNames));
const toAcceptance = ({ id }: OrderLine): OrderLineAnswer => ({ lineId: id, answer: 'accept', substitute: null });
const sendAnswers = (api: ApiClient, order: Order, answers: OrderLineAnswer[]) =>
  api.call('POST /orders/:orderId/answers', { params: { orderId: order.id }, body: { answers } });

export default function OrderPage() {
  const queryState = useApiQuery('GET /orders', {}, { everyMs: 15_000 });
  return (
    <LinkPage
      queryState={queryState}
      title="Interpreter order"
      about={({ items }) =>
        items
          .slice(0, 1)
          .map(({ siteName, agencyName }) => `From ${siteName} to ${agencyName}`)
          .join()
      }
    >
      {({ items }) =>
        items.length === 0 ? (
          <Card>
            <EmptyState title="There is no open order" />
          </Card>
        ) : (
          items.map((order) => <OrderView key={order.id} order={order} />)
        )
      }
    </LinkPage>
  );
}

function OrderView({ order }: { order: Order }) {
  // A line that an amendment adds while the dialog is open is not accepted unseen.
  const [accepting, setAccepting] = useState<OrderLine[] | null>(null);
  const open = order.lines.filter(isUnanswered);
  const nameless = order.lines.filter(isMissingName);
  const isSettled = open.length + nameless.length === 0;
  const request =
    open.length > 0
      ? `answer for ${pluralize(open.length, 'interpreter')}`
      : `name ${pluralize(nameless.length, 'interpreter')}`;
  const amendment = order.revision > 0 ? `, amendment ${order.revision}` : '';
  const acceptAll = open.length > 1 && (
    <Button variant="primary" icon={CheckCheck} onClick={() => setAccepting(open)}>
      Accept all {open.length}
    </Button>
  );
  return (
    <>
      <Notice
        role="status"
        tone={isSettled ? 'good' : 'warning'}
        title={isSettled ? 'You have answered every line' : `Please ${request}`}
        actions={acceptAll}
      >
        {isSettled ? 'If something changes, come back to this page.' : 'The hospital sees each answer at once.'}
      </Notice>
      <Card
        flush
        title={formatLongDate(order.date)}
        about={`Order ${order.reference}${amendment}. Times are the hospital’s (${order.timeZone}).`}
      >
        <ul className="rows">
          {order.lines.map((line) => (
            <LineView key={line.id} order={order} line={line} />
          ))}
        </ul>
      </Card>
      {accepting && (
        <ConfirmDialog
          title={`Accept for ${formatLongDate(order.date)}?`}
          submit="Accept all"
          run={(api) => sendAnswers(api, order, accepting.map(toAcceptance))}
          done="Accepted. Thank you."
          onClose={() => setAccepting(null)}
        >
          <ul className="bullets">
            {accepting.map(({ id, interpreterName }) => (
              <li key={id}>{interpreterName}</li>
            ))}
          </ul>
        </ConfirmDialog>
      )}
    </>
  );
}

function LineView({ order, line }: { order: Order; line: OrderLine }) {
  const [answer, setAnswer] = useState<OrderLineAnswer['answer'] | null>(null);
  const accept = useApiMutation((api) => sendAnswers(api, order, [toAcceptance(line)]), {
    done: 'Accepted. Thank you.',
    toastsFailure: true,
  });
  const { interpreterName: name, terms } = line;
  const languages = createOrderLanguageFormatter(order);
  const { perHour, callOutFee, cancellation } = terms;
  return (
    <li className="stack tight">
      <div className="spread">
        <h3>
          {name} <span className="aside">Line {line.number}</span>
        </h3>
        <StatusBadge status={LINE_STATUSES[line.status]} />
      </div>
      <Facts
        facts={{
          Language: languages.formatList(line.languages),
          Hours: createTimeFormatter(order.timeZone).formatIntervals(line.shifts),
          'Report to': describeReportLocation(line),
          Required: describeRequirements(line),
          ...(perHour === undefined
            ? {
                Fee: `${formatDollars(terms.fixedCost, 'auto')} for ${formatMinutes(terms.includedMinutes)}`,
                'Extra time': `${formatDollars(terms.extraPerHour, 'auto')} an hour`,
              }
            : {
                Price: `${formatDollars(terms.fixedCost, 'auto')}, at ${formatDollars(perHour, 'auto')} an hour${callOutFee ? ` and ${formatDollars(callOutFee, 'auto')}  as a call-out fee` : ''}`,
              }),
          'That includes': describePriceParts(terms) || false,
          'Short notice': terms.surcharge > 0 && `${formatDollars(terms.surcharge, 'auto')} more`,
          'Minimum billed': terms.minimumMinutes !== null && formatMinutes(terms.minimumMinutes),
          'Billing increment': terms.billingIncrementMinutes !== null && formatMinutes(terms.billingIncrementMinutes),
          'If the hospital cancels':
            cancellation &&
            isAnswerable(line) &&
            `Within ${formatMinutes(60 * cancellation.hours)}, it pays ${cancellation.feeMinutes === null ? 'in full' : `for up to ${formatMinutes(cancellation.feeMinutes)}`}`,
          'Cancellation fee': line.cancellationFee > 0 && formatDollars(line.cancellationFee, 'auto'),
          [line.interpreterId.includes(':') ? 'Interpreter' : 'Substitute']: line.substitute?.name,
        }}
      />
      {isAnswerable(line) && (
        <div className="actions">
          {line.unnamed && (
            <Button variant="primary" about={name} onClick={() => setAnswer('substitute')}>
              Name the interpreter
            </Button>
          )}
          {isUnanswered(line) && (
            <Button
              variant={line.unnamed ? undefined : 'primary'}
              about={name}
              busy={accept.isPending}
              onClick={() => accept.mutate()}
            >
              Accept
            </Button>
          )}
          {!line.unnamed && (
            <Button about={name} onClick={() => setAnswer('substitute')}>
              Substitute
            </Button>
          )}
          {line.canUndoAcceptance && (
            <Button about={name} onClick={() => setAnswer('undo-acceptance')}>
              Undo accept
            </Button>
          )}
          {line.canUndoSubstitution && (
            <Button about={name} onClick={() => setAnswer('undo-substitution')}>
              Undo substitution
            </Button>
          )}
          <Button about={name} onClick={() => setAnswer('decline')}>
            Decline
          </Button>
        </div>
      )}
      {answer && (
        <AnswerDialog
          title={`Answer for ${name}`}
          line={line}
          initial={answer}
          languages={languages}
          send={(api, lineAnswer) => sendAnswers(api, order, [lineAnswer])}
          onClose={() => setAnswer(null)}
        />
      )}
    </li>
  );
}
