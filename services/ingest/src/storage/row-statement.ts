export interface SqlStatement {
  text: string;
  values: unknown[];
}

type Value = string | number | boolean | Buffer | null | undefined;
export type Row<Name extends string> = Record<Name, Value>;

const TEXT_OID = 25;
const BYTEA_OID = 17;
const HEADER_BYTES = 20;
const MAX_BYTES_PER_CHARACTER = 3;

/** A bulk write, with one array parameter for each column. */
export class RowStatement<Name extends string> {
  private readonly names: Name[];
  private readonly text: string;

  /** `types` has each column's SQL type. `sql` gets the query that gives the rows, and their columns' names. */
  constructor(
    private readonly types: Record<Name, string>,
    sql: (rows: string, names: string) => string,
  ) {
    this.names = Object.keys(types) as Name[];
    const columns = this.names.map((name, index) => {
      const sentAs = types[name] === 'bytea' ? 'bytea' : 'text';
      return `unnest($${index + 1}::${sentAs}[])::${types[name]} AS ${name}`;
    });
    this.text = sql(`SELECT ${columns.join(', ')}`, this.names.join(', '));
  }

  static insert<Name extends string>(table: string, types: Record<Name, string>, onConflict = ''): RowStatement<Name> {
    return new RowStatement(types, (rows, names) => `INSERT INTO ${table} AS known (${names}) ${rows} ${onConflict}`);
  }

  bindRows(rows: readonly Row<Name>[]): SqlStatement {
    const encodeColumn = (name: Name) =>
      encodeBinaryArray(
        rows.map((row) => row[name]),
        this.types[name] === 'bytea',
      );
    return { text: this.text, values: this.names.map(encodeColumn) };
  }
}

/** An array as PostgreSQL receives it in binary, where nothing has to be escaped or parsed. */
function encodeBinaryArray(values: Value[], isBytes: boolean): Buffer {
  let size = HEADER_BYTES;
  const items = values.map((value) => {
    const item = value == null || typeof value === 'object' ? value : String(value);
    size += 4 + (typeof item === 'string' ? item.length * MAX_BYTES_PER_CHARACTER : (item?.length ?? 0));
    return item;
  });
  const array = Buffer.allocUnsafe(size);
  let offset = 0;
  // One dimension, which may hold nulls and counts from 1.
  for (const word of [1, 1, isBytes ? BYTEA_OID : TEXT_OID, items.length, 1]) offset = array.writeInt32BE(word, offset);
  for (const item of items) {
    const length =
      item == null ? -1 : typeof item === 'string' ? array.write(item, offset + 4) : item.copy(array, offset + 4);
    offset = array.writeInt32BE(length, offset) + Math.max(length, 0);
  }
  return array.subarray(0, offset);
}
