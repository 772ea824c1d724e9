import { loadHighs } from '../offline/highs-loader.js';
import type { LinearModel } from './linear-model.js';

/** The best solution found by the deadline, if any, and a bound on the objective. */
export async function runHighs(
  program: LinearModel,
  deadline: number,
): Promise<{ bound: number; values?: Float64Array }> {
  const highs = await loadHighs();
  if (Date.now() >= deadline) return { bound: 0 };
  return highs.withModel(program.toHighs(), (model) => {
    model.options.set({ output_flag: false, mip_rel_gap: 0, mip_abs_gap: 1e-5 });
    if (deadline !== Infinity) model.options.set('time_limit', Math.max(0.01, (deadline - Date.now()) / 1000));
    const isOptimal = model.run().modelStatus === highs.constants.modelStatus.optimal;
    const bound = isOptimal ? model.getObjectiveValue() : Number(model.info.get('mip_dual_bound'));
    const isFeasible = Number(model.info.get('primal_solution_status')) === highs.constants.solutionStatus.feasible;
    return {
      bound: Number.isFinite(bound) ? Math.max(0, bound) : 0,
      values: isFeasible ? model.getSolution().colValue : undefined,
    };
  });
}
