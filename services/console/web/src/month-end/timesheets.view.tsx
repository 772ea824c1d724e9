import { useState } from 'react';
import type { Timesheets } from '#api';
import { formatDollars, sumBy } from '#format';
import { addDays, type DateRange } from '#time';
import { useApi, useApiQuery } from '../api/api-hooks';
import { useSite } from '../shell/site-context';
import { EMPTY_VALUE } from '../text/number-format';
import { formatShortDate } from '../text/time-format';
import { Button, DownloadLink } from '../ui/button';
import { Card } from '../ui/card';
import { type Column, DataTable, TwoLines } from '../ui/data-table';
import { DateInput, useDateParam } from '../ui/date-stepper';
import { Dialog } from '../ui/dialog';
import { EmptyState } from '../ui/empty-state';
import { Notice } from '../ui/notice';
import { QueryView } from '../ui/query-view';

type Entry = Timesheets['items'][number];

const formatHours = (minutes: number) => (minutes === 0 ? EMPTY_VALUE : (minutes / 60).toFixed(2));

const AMOUNTS = [
  ['Regular hours', 'regularMinutes', formatHours],
  ['Overtime', 'overtimeMinutes', formatHours],
  ['Call-outs', 'callOutMinutes', formatHours],
  ['Payable hours', 'payableMinutes', formatHours],
  ['Unconfirmed', 'unconfirmedMinutes', formatHours],
  ['Pay beyond salary', 'pay', formatDollars],
] as const;

/** A row is one entry, or all the entries of one employee. */
function createAmountColumns<Row extends Entry | Entry[]>(rows: Row[]): Column<Row>[] {
  return AMOUNTS.map(([title, key, format]) => {
    const formatSum = (selected: (Entry | Entry[])[]) => format(sumBy(selected.flat(), (entry) => entry[key]));
    return { title, kind: 'number', cell: (row) => formatSum([row]), total: formatSum(rows) };
  });
}

export function TimesheetsView({ defaultRange }: { defaultRange: DateRange }) {
  const [from, to] = [useDateParam(defaultRange.from, 'from'), useDateParam(defaultRange.to, 'to')];
  const query = { from: from.date, to: to.date };
  const isUsable = query.from <= query.to && query.to <= addDays(query.from, 365);
  const queryState = useApiQuery('GET /sites/:siteId/timesheets', { query }, { enabled: isUsable });
  const csvUrl = useApi().buildUrl('GET /sites/:siteId/timesheets.csv', { query });
  return (
    <>
      <div className="spread">
        <div className="stepper period">
          <DateInput label="First day of the pay period" {...from} />
          <span aria-hidden>to</span>
          <DateInput label="Last day of the pay period" {...to} />
        </div>
        {isUsable && <DownloadLink href={csvUrl}>Download for payroll</DownloadLink>}
      </div>
      {isUsable ? (
        <QueryView queryState={queryState}>{(timesheets) => <EmployeeTables {...timesheets} />}</QueryView>
      ) : (
        <Notice tone="warning" role="alert" title="Choose another pay period">
          The last day must not be before the first, or more than a year after it.
        </Notice>
      )}
    </>
  );
}

function EmployeeTables({ items, adjustments }: Timesheets) {
  const [selected, setSelected] = useState<Entry[] | null>(null);
  const employeeIds = [...new Set(items.map(({ interpreterId }) => interpreterId))];
  const rows = employeeIds.map((id) => items.filter(({ interpreterId }) => interpreterId === id));
  const renderButton = (entries: Entry[]) => (
    <Button small about={`of ${entries[0].name}`} onClick={() => setSelected(entries)}>
      Shifts
    </Button>
  );
  return (
    <>
      <Card flush title="Hours by employee" about="Unconfirmed hours are an estimate, and are not payable.">
        <DataTable
          label="Hours by employee"
          rows={rows}
          empty={<EmptyState title="No employee has finished a shift in this pay period" />}
          columns={[
            {
              title: 'Employee',
              cell: ([{ name, employment }]) => (
                <TwoLines under={employment === 'staff' ? 'Staff' : 'Per-diem'}>{name}</TwoLines>
              ),
              total: 'Total',
            },
            ...createAmountColumns(rows),
            { title: 'Shifts', kind: 'actions', cell: renderButton },
          ]}
        />
      </Card>
      {adjustments.length > 0 && (
        <Card flush title="Adjustments" about="These hours and amounts changed after their month was closed.">
          <ShiftTable label="Timesheet adjustments" entries={adjustments} showsName />
        </Card>
      )}
      {selected && (
        <Dialog wide title={`Shifts of ${selected[0].name}`} onClose={() => setSelected(null)}>
          <div className="dialog-body stack" tabIndex={0} role="group" aria-label="Shifts">
            <p>A time that is marked as scheduled comes from the roster or an order. Nobody has confirmed it.</p>
            <ShiftTable label="Shifts" entries={selected} />
          </div>
        </Dialog>
      )}
    </>
  );
}

function ShiftTable({ label, entries, showsName }: { label: string; entries: Entry[]; showsName?: boolean }) {
  const { clock } = useSite();
  const createTimeColumn = (title: string, key: 'timeIn' | 'timeOut'): Column<Entry> => ({
    title,
    cell: ({ intervals }) =>
      intervals.map((interval) => (
        <TwoLines key={interval[key]} under={interval[`${key}Basis`]}>
          {clock.formatTime(interval[key])}
        </TwoLines>
      )),
  });
  const renderDay = ({ date, name, corrections }: Entry) => (
    <TwoLines under={corrections.map(({ by, note }) => `Corrected by ${by}: ${note}`).join('; ')}>
      {showsName && `${name}, `}
      {formatShortDate(date)}
    </TwoLines>
  );
  return (
    <DataTable
      label={label}
      rows={entries}
      columns={[
        { title: 'Day', cell: renderDay, total: 'Total' },
        createTimeColumn('In', 'timeIn'),
        createTimeColumn('Out', 'timeOut'),
        ...createAmountColumns(entries),
      ]}
    />
  );
}
