import { useState } from 'react';
import type { AdviceState } from '#api';
import { formatPercent } from '#format';
import { useApi, useApiMutation, useApiQuery } from '../api/api-hooks';
import { HistoryDialog } from '../forecasts/history.dialog';
import { withNaNAsNull, useForm } from '../forms/field';
import { Form } from '../forms/form';
import { NumberField } from '../forms/input.fields';
import { useSite } from '../shell/site-context';
import { Button, DownloadLink } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable } from '../ui/data-table';
import { QueryView } from '../ui/query-view';
import { Notice } from '../ui/notice';
import '../files/files.css';

type Advice = NonNullable<AdviceState['advice']>;

const TONES = { good: 'good', neutral: 'info', warning: 'warning' } as const;

export function AdviceView() {
  const queryState = useApiQuery('GET /sites/:siteId/reports/advice', undefined, {
    everyMs: (state) => (state?.status === 'working' ? 1000 : 60_000),
  });
  return (
    <QueryView queryState={queryState}>
      {(state) => (
        <>
          <RequestCard {...state} />
          {state.advice && <Findings {...state.advice} />}
        </>
      )}
    </QueryView>
  );
}

function RequestCard({ status, progress, failure, advice }: AdviceState) {
  const form = useForm<{ staffPerHour: number | null }>({ staffPerHour: advice?.staffPerHour ?? null });
  const change = useApiMutation((api) => api.call('POST /sites/:siteId/reports/advice', { body: form.value }));
  const [isImporting, setImporting] = useState(false);
  const actions = (
    <div className="actions">
      <Button type="submit" variant="primary" busy={change.isPending}>
        {status === 'none' ? 'Calculate' : 'Calculate again'}
      </Button>
      <Button onClick={() => setImporting(true)}>Import a log</Button>
    </div>
  );
  return (
    <Card
      title="What you would save, and whom to employ"
      about="Dragoman replays the last year’s sessions with today’s roster and settings. The dates above do not apply."
    >
      <Form change={change} className="stack" footer={null}>
        <NumberField
          field={withNaNAsNull(form.getChild('staffPerHour'))}
          label="Cost of a new employee"
          unit="$ an hour"
          hint="Include benefits. If you leave this blank, it is estimated from the roster."
        />
        {actions}
      </Form>
      {status === 'working' && (
        <Notice
          tone="info"
          role="status"
          title={progress ? `${progress.stage}: ${formatPercent(progress.done / progress.total)}` : 'Starting'}
        >
          This can take several minutes. You can leave the page and come back.
        </Notice>
      )}
      {failure && (
        <Notice tone="bad" role="alert" title="No advice could be given">
          {failure}
        </Notice>
      )}
      {isImporting && <HistoryDialog onClose={() => setImporting(false)} />}
    </Card>
  );
}

function Findings({ madeAt, briefing: { basis, answers, cautions, tables, assumptions } }: Advice) {
  const { clock } = useSite();
  const page = useApi().buildUrl('GET /sites/:siteId/reports/advice.html');
  return (
    <>
      <Card
        title="The answer"
        about={`${basis} Calculated on ${clock.formatDayAndTime(madeAt)}.`}
        actions={<DownloadLink href={page}>Download with charts</DownloadLink>}
      >
        {answers.map(({ tone, headline, detail }) => (
          <Notice key={headline} tone={TONES[tone]} title={headline}>
            {detail.split('\n').map((paragraph) => (
              <p key={paragraph}>{paragraph}</p>
            ))}
          </Notice>
        ))}
        {cautions.map((caution) => (
          <Notice key={caution} tone="warning">
            {caution}
          </Notice>
        ))}
      </Card>
      {tables.map(({ title, about, header, textColumns, rows }) => (
        <Card key={title} flush title={title} about={about}>
          <DataTable
            label={title}
            rows={rows}
            columns={header.map((name, index) => ({
              title: name,
              kind: index < textColumns ? undefined : 'number',
              cell: (row: string[]) => row[index],
            }))}
          />
        </Card>
      ))}
      <Card title="What was assumed">
        <ul className="file-notes">
          {assumptions.map((text) => (
            <li key={text}>{text}</li>
          ))}
        </ul>
      </Card>
    </>
  );
}
