import { BILL_COLUMNS, HISTORY_COLUMNS, ROSTER_COLUMNS } from '#department-files';
import { listColumnMeanings } from '#tabular';
import { formatCode, formatPage, formatTable } from './markdown.mjs';

function formatColumnTable(columns) {
  const specs = Object.values(columns);
  return formatTable(
    ['Meaning', 'Holds', 'Some other headers'],
    listColumnMeanings(columns).map(({ meaning, label }, index) => [
      formatCode(meaning),
      label,
      specs[index].aliases?.join(', ') ?? '',
    ]),
  );
}

export function renderColumnsPage() {
  const billOnlyColumns = Object.entries(BILL_COLUMNS).filter(([key]) => !Object.hasOwn(HISTORY_COLUMNS, key));
  return formatPage(
    'Columns',
    `These are the columns that \`libs/department-files\` reads. Each meaning can be a header, or be given to another header
with \`--column "HEADER=MEANING"\`. [Spreadsheets](spreadsheets.md) says how the cells are read.`,
    ['## A roster or schedule', formatColumnTable(ROSTER_COLUMNS)],
    ['## A log', formatColumnTable(HISTORY_COLUMNS)],
    [
      '## A bill',
      'A bill has the columns of a log, and these.',
      formatColumnTable(Object.fromEntries(billOnlyColumns)),
    ],
  );
}
