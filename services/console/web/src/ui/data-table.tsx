import type { ReactNode } from 'react';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  kind?: 'number' | 'actions' | 'unbroken';
  total?: ReactNode;
}

export interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  getKey?: (row: Row) => string;
  empty?: ReactNode;
  /** For a table that fits a phone as it is. Others become a list of cards there. */
  narrow?: boolean;
}

/** The first column names the row. */
export function DataTable<Row>({ label, columns, rows, getKey, empty, narrow }: TableProps<Row>) {
  if (rows.length === 0) return empty;
  const renderCells = (renderContent: (column: Column<Row>) => ReactNode) =>
    columns.map((column, index) =>
      index === 0 ? (
        <th key={column.title} scope="row" className={column.kind}>
          {renderContent(column)}
        </th>
      ) : (
        <td key={column.title} className={column.kind} data-title={column.title}>
          {renderContent(column)}
        </td>
      ),
    );
  return (
    <div className="table-frame">
      <table className={narrow ? 'table' : 'table stacking'} aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ title, kind }) => (
              <th key={title} scope="col" className={kind}>
                {kind === 'actions' ? <span className="visually-hidden">{title}</span> : title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={getKey?.(row) ?? index}>{renderCells(({ cell }) => cell(row))}</tr>
          ))}
        </tbody>
        {columns[0].total && (
          <tfoot>
            <tr>{renderCells(({ total }) => total)}</tr>
          </tfoot>
        )}
      </table>
    </div>
  );
}

/** A cell's main line, with a quieter one under it. */
export function TwoLines({ children, under }: { children: ReactNode; under: ReactNode }) {
  return (
    <div>
      {children}
      {under && <div className="aside">{under}</div>}
    </div>
  );
}
