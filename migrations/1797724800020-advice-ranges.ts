import type { MigrationInterface, QueryRunner } from 'typeorm';

type Fields = Record<string, unknown>;
type StoredAdvice = Fields & Record<'byMonth' | 'byLanguage' | 'shiftChanges', Fields[]> & { cautions: string[] };

const CAUTION =
  'An earlier release worked out this advice. It did not vary its assumptions or check night cover, and it estimated session counts from a sample. Its comparison with real charges is withdrawn. Work it out again before you quote it.';
const ADVICE_KEYS = { log: null, sensitivity: null, charges: null };
const BREAKDOWN_KEYS = { log: null, isReplayed: true, paidForCharged: null };
const SHIFT_CHANGE_KEYS = { lostCover: [] };

/** Applies `change` to each object of the stored advice that has new keys. */
async function updateAdvice(
  runner: QueryRunner,
  change: (fields: Fields, newKeys: Fields) => Fields,
  changeCautions: (cautions: string[]) => string[],
): Promise<void> {
  const runs = await runner.manager.query<{ site_id: string; advice: StoredAdvice }[]>(
    'SELECT site_id, advice FROM advice_run WHERE advice IS NOT NULL',
  );
  for (const { site_id: siteId, advice } of runs) {
    const changed = {
      ...change(advice, ADVICE_KEYS),
      byMonth: advice.byMonth.map((row) => change(row, BREAKDOWN_KEYS)),
      byLanguage: advice.byLanguage.map((row) => change(row, BREAKDOWN_KEYS)),
      shiftChanges: advice.shiftChanges.map((row) => change(row, SHIFT_CHANGE_KEYS)),
      cautions: changeCautions(advice.cautions),
    };
    await runner.query('UPDATE advice_run SET advice = $2 WHERE site_id = $1', [siteId, JSON.stringify(changed)]);
  }
}

/** Gives stored advice the keys that the report now reads. A null `charges` hides the old comparison with charges. */
export class AdviceRanges1797724800020 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await updateAdvice(
      runner,
      (fields, newKeys) => ({ ...fields, ...newKeys }),
      (cautions) => [CAUTION, ...cautions],
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await updateAdvice(
      runner,
      (fields, newKeys) => Object.fromEntries(Object.entries(fields).filter(([key]) => !(key in newKeys))),
      (cautions) => cautions.filter((caution) => caution !== CAUTION),
    );
  }
}
