import { sum } from '#statistics';

const COUNTED_ROWS = {
  proven: ({ status, source }) => status === 'served' && source === 'dispatch',
  loggedCalls: ({ status, source, mode }) =>
    status === 'served' && source === 'log' && ['phone', 'video'].includes(mode),
  loggedSessions: ({ status, source, mode }) =>
    status === 'served' && source === 'log' && !['phone', 'video'].includes(mode),
  presumed: ({ status }) => status === 'unconfirmed',
  unserved: ({ status }) => status === 'unserved',
  waived: ({ status }) => status === 'waived',
  noShows: ({ status }) => status === 'no-show',
};
const GROUP_FIELDS = { byClass: 'class', byLanguage: 'language', byUnit: 'unit', byMode: 'mode' };

/** Checks that each total of the reports for `range` equals the sum of its rows, in JSON and in CSV. */
export async function findReportViolations(client, range: { from: string; to: string }): Promise<string[]> {
  const readReport = (name: string, query = {}) =>
    client.fetchBody(`GET /sites/:siteId/reports/${name}`, { query: { ...range, ...query } });
  /** Quoted cells, which may hold commas, are read as empty. */
  const readCsvColumn = async (name: string, header: string) => {
    const [headers, ...lines] = String(await readReport(name))
      .trimEnd()
      .split('\r\n')
      .map((line) => line.replace(/"[^"]*"/g, '').split(','));
    return lines.map((cells) => cells[headers.indexOf(header)]);
  };
  const violations: string[] = [];
  const checkSum = (name: string, total: number, values: number[]) => {
    if (!(Math.abs(total - sum(values)) < 0.005))
      violations.push(`${name} is ${total}, but its rows sum to ${sum(values)}`);
  };

  const rows = [];
  for (let cursor = ''; cursor !== null;) {
    const page = await readReport('language-access', { limit: 200, cursor });
    rows.push(...page.items);
    cursor = page.next;
  }
  const sessions = rows.filter(({ seat }) => seat === 1);
  const totals = await readReport('language-access/totals');
  const checkTotal = (name: string, total, group) => {
    for (const [field, isCounted] of Object.entries(COUNTED_ROWS))
      checkSum(
        `${name}.${field}`,
        total[field],
        group.map((row) => Number(isCounted(row))),
      );
    checkSum(
      `${name}.minutes`,
      total.minutes,
      group.map(({ minutes }) => minutes ?? 0),
    );
  };
  checkTotal('all', totals.all, sessions);
  for (const [group, field] of Object.entries(GROUP_FIELDS)) {
    for (const total of totals[group])
      checkTotal(
        `${group}[${total.key}]`,
        total,
        sessions.filter((row) => row[field] === total.key),
      );
    checkSum(
      `${group}.minutes`,
      totals.all.minutes,
      totals[group].map(({ minutes }) => minutes),
    );
  }
  const csvOutcomes = (await readCsvColumn('language-access.csv', 'outcome')).reverse();
  if (csvOutcomes.join() !== rows.map(({ status }) => status).join())
    violations.push('the CSV log differs from the paged log');

  const [{ items: costs }, { items: spending }] = [await readReport('costs'), await readReport('spending')];
  const csvTotals = await readCsvColumn('costs.csv', 'cash total');
  for (const [index, { date, cash, actual, served }] of costs.entries()) {
    checkSum(`${date} cash.total`, cash.total, [cash.billed, cash.owed, cash.estimated]);
    checkSum(`${date} CSV cash total`, cash.total, [Number(csvTotals[index])]);
    checkSum(
      `${date} served`,
      served,
      sessions.map((row) => Number(row.date === date && row.status === 'served')),
    );
    if (!actual) continue;
    const { paid, paidToAgencies, paidToPerDiems, paidToStaff, paidToVendors } = spending[index].actual;
    checkSum(`${date} actual.total`, actual.total, [actual.fixed, actual.extraTime, actual.overtime, actual.remote]);
    checkSum(`${date} actual.total as cash`, actual.total, [cash.billed, cash.owed]);
    checkSum(`${date} paid`, paid, [paidToAgencies, paidToPerDiems, paidToStaff, paidToVendors]);
    const estimates = rows.filter((row) => row.date === date && row.chargeBasis === 'estimated');
    checkSum(
      `${date} vendorCash.estimated`,
      spending[index].vendorCash.estimated,
      estimates.map(({ charge }) => charge),
    );
  }
  for (const { agencyId, total, lines, adjustments } of (await readReport('invoices')).items)
    checkSum(`invoice of ${agencyId}`, total, [
      ...lines.map((line) => line.total),
      ...adjustments.map(({ amount }) => amount),
    ]);
  return violations;
}
