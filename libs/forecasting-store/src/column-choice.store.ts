import type { EntityManager } from 'typeorm';
import { ColumnChoiceRow } from '#tables/forecasting';
import { type ColumnMapping, toHeaderKey, IGNORED_COLUMN } from '#tabular';

export type FileKind = ColumnChoiceRow['kind'];

export async function loadColumnChoices(
  manager: EntityManager,
  siteId: string,
  kind: FileKind,
): Promise<Record<string, string>> {
  const rows = await manager.findBy(ColumnChoiceRow, { siteId, kind });
  return Object.fromEntries(rows.map(({ header, meaning }) => [header, meaning]));
}

/** Stores the user's column choices. Inferred mappings are not stored, so that better inference can replace them. */
export async function saveColumnChoices(
  manager: EntityManager,
  siteId: string,
  kind: FileKind,
  columns: ColumnMapping[],
): Promise<void> {
  for (const { header, meaning } of columns.filter(({ chosen }) => chosen)) {
    const row = { siteId, kind, header: toHeaderKey(header), meaning: meaning ?? IGNORED_COLUMN };
    await manager.upsert(ColumnChoiceRow, row, ['siteId', 'kind', 'header']);
  }
}
