import type { AccessTotal, AccessTotals } from '#api';
import { formatPercent } from '#format';
import { useApi, useApiQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { useSite } from '../shell/site-context';
import { MODES, VISIT_CLASSES } from '../text/labels';
import { formatDecimal, EMPTY_VALUE } from '../text/number-format';
import { DownloadLink } from '../ui/button';
import { Card } from '../ui/card';
import { type Column, DataTable } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { Figure, Figures } from '../ui/figures';
import { QueryView } from '../ui/query-view';
import type { ReportProps } from './report-props';

const GROUPS = { byLanguage: 'Language', byUnit: 'Unit', byMode: 'Modality', byClass: 'Patient type' };

/** Rounded down, so that a missed target never reads as met. */
const formatTargetShare = ({ share }: AccessTotal) =>
  share === null ? EMPTY_VALUE : formatPercent(Math.floor(share * 100 + 1e-9) / 100);

const countLogged = ({ loggedCalls, loggedSessions }: AccessTotal) => loggedCalls + loggedSessions;

export function AccessTotalsView({ range }: ReportProps) {
  const queryState = useApiQuery('GET /sites/:siteId/reports/language-access/totals', { query: range });
  const csv = useApi().buildUrl('GET /sites/:siteId/reports/language-access/totals.csv', { query: range });
  const group = useForm<keyof typeof GROUPS>('byLanguage');
  const actions = (
    <>
      <SelectField field={group} label="Totals by" hiddenLabel options={GROUPS} />
      <DownloadLink href={csv}>Download totals</DownloadLink>
    </>
  );
  return (
    <QueryView queryState={queryState}>
      {(totals) => (
        <>
          <Figures>
            <Figure label="Within the target" value={formatTargetShare(totals.all)}>
              {formatDecimal(totals.all.withinTarget)} of {formatDecimal(totals.all.assessed)} confirmed as on time
            </Figure>
            <Figure label="Served" value={formatDecimal(totals.all.proven + countLogged(totals.all))}>
              {formatDecimal(totals.all.proven)} confirmed, {formatDecimal(countLogged(totals.all))} from imported logs
            </Figure>
            <Figure label="Unconfirmed" value={formatDecimal(totals.all.presumed)}>
              No evidence of a session
            </Figure>
            <Figure label="Not served" value={formatDecimal(totals.all.unserved)} />
          </Figures>
          <Card flush title="Totals" about={describeTargets(totals)} actions={actions}>
            <TotalsTable totals={totals} group={group.value} />
          </Card>
        </>
      )}
    </QueryView>
  );
}

function describeTargets({ targets }: AccessTotals): string {
  const descriptions = Object.entries(targets).map(([name, { withinMinutes }]) => `${name} ${withinMinutes} min`);
  return `Targets: ${descriptions.join(', ')}. Only a confirmed session can meet a target. Sessions with no recorded wait are not counted.`;
}

function TotalsTable({ totals, group }: { totals: AccessTotals; group: keyof typeof GROUPS }) {
  const { languages } = useSite();
  const labels: Partial<Record<string, string>> = group === 'byUnit' ? {} : { ...MODES, ...VISIT_CLASSES };
  const getGroupName = (key: string | null) =>
    key === null ? 'Not recorded' : group === 'byLanguage' ? languages.getName(key) : (labels[key] ?? key);
  const createNumberColumn = (title: string, cell: (total: AccessTotal) => string): Column<AccessTotal> => ({
    title,
    kind: 'number',
    cell,
    total: cell(totals.all),
  });
  const createCountColumn = (title: string, field: Exclude<keyof AccessTotal, 'key' | 'share'>) =>
    createNumberColumn(title, (total) => formatDecimal(total[field]));
  return (
    <DataTable<AccessTotal>
      label="Totals"
      rows={totals[group]}
      empty={<EmptyState title="Nothing to total in this period" />}
      columns={[
        { title: GROUPS[group], cell: ({ key }) => getGroupName(key), total: 'All' },
        createCountColumn('Confirmed', 'proven'),
        ...(totals.all.loggedCalls > 0 ? [createCountColumn('Logged calls', 'loggedCalls')] : []),
        ...(totals.all.loggedSessions > 0 ? [createCountColumn('Other logged sessions', 'loggedSessions')] : []),
        createCountColumn('Unconfirmed', 'presumed'),
        createCountColumn('Not served', 'unserved'),
        createCountColumn('Waived', 'waived'),
        createCountColumn('No-shows', 'noShows'),
        createCountColumn('Minutes', 'minutes'),
        createNumberColumn('Within target', formatTargetShare),
      ]}
    />
  );
}
