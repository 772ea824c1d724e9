import { type ColumnSpec, parseDecimal } from '#tabular';
import { HISTORY_COLUMNS } from '../history/history-columns.js';

const isNumber = (text: string) => parseDecimal(text) !== null;
const { language, charge, job } = HISTORY_COLUMNS;

/** The columns of a session log, and those that only a bill has. Earlier keys win a header that two could take. */
export const BILL_COLUMNS = {
  rate: {
    label: 'Rate',
    holds: isNumber,
    aliases: ['unit price', 'unit cost', 'unit rate'],
    pattern:
      /^(?:(?:hourly|billed|bill|billing|contract|minute) )?rate(?: usd)?$|^(?:(?:rate|price|cost) )?per (?:min(?:ute)?|hour|hr)$|^(?:rate|price|cost) (?:min(?:ute)?|hour|hr)$/,
  },
  billedMinutes: {
    label: 'Billed length, beside the actual length',
    pattern:
      /^(?:billed|billable|charged|invoiced) (?:minutes|mins?|hours|hrs|duration|time)$|^(?:minutes|mins|hours|hrs) billed$/,
  },
  ...HISTORY_COLUMNS,
  quantity: { label: 'Quantity', holds: isNumber, aliases: ['qty', 'units'] },
  language: { ...language, required: false },
  charge: {
    ...charge,
    label: 'Amount billed',
    aliases: ['amount', 'line total', 'total', 'charges', 'extended price', 'ext price', 'subtotal', ...charge.aliases],
  },
  credit: { label: 'Credit', holds: isNumber, aliases: ['credits', 'credit amount'] },
  job: { ...job, aliases: ['call id', 'session id', 'reference', 'ref', 'transaction id', 'interaction id'] },
  order: {
    label: 'Our order reference',
    pattern: /^(?:(?:your|purchase) )?(?:order|po)(?: (?:id|number|no|ref|reference))?$/,
  },
  interpreter: {
    label: 'Interpreter’s name or ID',
    aliases: ['interpreter name', 'linguist'],
    pattern: /^(?:interp(?:reter)?|terp|linguist|agent)(?: (?:name|id|number|no|code))?$/,
  },
  description: { label: 'Description', aliases: ['item description', 'charge type', 'activity', 'details', 'item'] },
} satisfies Record<string, ColumnSpec>;

export type BillColumn = keyof typeof BILL_COLUMNS;
