import { offlineSolver } from '../offline/index.js';
import { parseDayFile } from '../problem/day-file/day-file-parser.js';
import { getDecisionKey } from '../problem/index.js';
import { readExampleDay } from '../testing/day-samples.js';
import { createPlanRequest, getOfflineScenarios } from './plan-request.js';
import { computeBounds, drawSamples, runSaa } from './saa.js';

const file = parseDayFile(readExampleDay('paper'));
const options = { seed: 4, samples: 3, replications: 4, validation: 30 };

it('computes the bounds by their definitions', () => {
  // Σ(o − mean)² / (M(M − 1)) = 8 / 6, and Σ(g − mean)² / (S′(S′ − 1)) = 80 / 12.
  const bounds = computeBounds([8, 10, 12], [7, 11, 15, 19]);
  expect(bounds).toMatchObject({ lower: 10, upper: 13, gap: 3 });
  expect(bounds.lowerSd ** 2).toBeCloseTo(8 / 6);
  expect(bounds.upperSd ** 2).toBeCloseTo(80 / 12);
  expect(bounds.gapLow).toBeCloseTo(3 - 1.96 * Math.sqrt(8));
  expect(bounds.gapHigh).toBeCloseTo(3 + 1.96 * Math.sqrt(8));
});

it("chooses among the replications' decisions on a fresh sample", async () => {
  const request = createPlanRequest(file, options);
  const { decision, lowerBounds, proven } = await runSaa(request);
  const solutions = await offlineSolver.solve(request.problem, drawSamples(request, options));
  const decisions = solutions.map((solution) => solution.decision);
  const selection = getOfflineScenarios(request, 'selection', options.validation);
  const evaluations = await offlineSolver.evaluate(request.problem, selection, decisions);

  expect(proven).toBe(true);
  expect(new Set(decisions.map(getDecisionKey)).size).toBeGreaterThan(1);
  expect(decision).toEqual(evaluations.toSorted((left, right) => left.cost - right.cost)[0].decision);
  expect(lowerBounds).toEqual(solutions.map(({ cost }) => cost));
});

it('keeps its lower bounds valid when time runs out', async () => {
  const hurried = await runSaa(createPlanRequest(file, options, { deadline: 0 }));
  const full = await runSaa(createPlanRequest(file, options));
  expect(hurried).toMatchObject({ proven: false, timedOut: true });
  hurried.lowerBounds.forEach((bound, index) => expect(bound).toBeLessThanOrEqual(full.lowerBounds[index]));
});
