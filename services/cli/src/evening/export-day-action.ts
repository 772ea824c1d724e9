import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import type { EntityManager } from 'typeorm';
import { InputError } from '#input';
import { Evening, Plan } from '#tables/optimizer';
import { withRuntime } from '../host/runtime.js';
import { printResult } from '../output.js';

export interface ExportFlags {
  date: string;
  site: string;
  revision?: number;
  out?: string;
}

export async function runExportDay(flags: ExportFlags, command: Command): Promise<void> {
  const { dayFile, result, revision, options } = await withRuntime(
    async ({ sites, dataSource }) => {
      await sites.get(flags.site);
      return findPlan(dataSource.manager, flags);
    },
    { access: 'read' },
  );
  const { out, date } = flags;
  const text = `${JSON.stringify(dayFile, null, 2)}\n`;
  const caveat =
    result?.method === 'fallback'
      ? ' It was a fallback plan, so the solver may choose other shifts.'
      : result?.timedOut
        ? ' It reached its time limit, so the shifts may differ.'
        : '';
  const advice = `Plan ${revision} of ${date}.${caveat} To reproduce it:\n  dragoman plan ${out ?? 'DAY.json'} --seed ${options?.seed}`;
  if (out === undefined) {
    process.stdout.write(text);
    process.stderr.write(`${advice}\n`);
    return;
  }
  await writeFile(out, text).catch(({ code }: NodeJS.ErrnoException) => {
    throw new InputError(`cannot write ${out} (${code})`);
  });
  printResult(command, { file: out, date, revision, seed: options?.seed, hires: result?.hires }, () => advice);
}

async function findPlan(manager: EntityManager, { site: siteId, date, revision }: ExportFlags): Promise<Plan> {
  const evening = await manager.findOneBy(Evening, { siteId, date });
  const id = evening?.approvedPlanId ?? evening?.planId;
  if (!id) throw new InputError(`site ${siteId} has no plan for ${date}`);
  const plan = await manager.findOneBy(
    Plan,
    revision === undefined ? { id } : { siteId, date, revision, status: 'solved' },
  );
  if (plan) return plan;
  const solved = await manager.find(Plan, {
    select: { revision: true },
    where: { siteId, date, status: 'solved' },
    order: { revision: 'ASC' },
  });
  throw new InputError(
    `${date} has no plan ${revision}; its plans are ${solved.map((solvedPlan) => solvedPlan.revision).join(', ')}`,
  );
}
