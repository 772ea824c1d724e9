import { Random } from '#statistics';
import { WorkMeter } from '../offline/work-meter.js';
import { parseDayFile } from '../problem/day-file/day-file-parser.js';
import { scoreWithHestof } from '../reference/index.js';
import { SwapMoves } from '../reference/swap-moves.js';
import { createDay, createFullTimer, createPartTimer, createSingleScenario } from '../testing/day-samples.js';
import { raceScenarios } from './evaluator.js';
import { Neighborhood } from './neighborhood.js';
import { createPlanRequest } from './plan-request.js';
import { runTabuSearch } from './tabu-search.js';

describe('HESTOF', () => {
  it('takes the patient with the highest penalty so far, not the highest rate', () => {
    const scenarios = createSingleScenario(['es', '08:00', 100], ['es', '09:40', 20]);
    scenarios[0].outpatientMinutes = { O: 60 };
    const outpatients = [{ id: 'O', language: 'es', at: '08:00' }];
    const file = parseDayFile(createDay({ interpreters: [createFullTimer('A', ['es'])], outpatients, scenarios }));
    const { problem, listed } = createPlanRequest(file, {});
    // The outpatient waits 5 periods at $15, and then the second emergency 3 at $30.
    expect(scoreWithHestof(problem, [], listed)).toEqual([165]);
  });
});

describe('runTabuSearch', () => {
  const interpreters = [90, 20, 70, 30, 10].map((fixedCost, index) =>
    createPartTimer(`P${index}`, ['es'], { fixedCost }),
  );
  const scenarios = createSingleScenario(...new Array(3).fill(['es', '09:00', 120]));
  const file = parseDayFile(createDay({ interpreters, scenarios }));
  const toDecision = (indices) => indices.map((interpreter) => ({ interpreter, from: 480, to: 960 }));
  const search = (moves, options = {}, pins = {}) => {
    const { problem, listed } = createPlanRequest(file, pins);
    const getCost = (decision) => scoreWithHestof(problem, decision, listed)[0];
    return runTabuSearch({
      evaluator: { compare: (base, neighbor) => getCost(neighbor) - getCost(base), listUnmetDemand: () => [] },
      neighborhood: moves === 'paper' ? new SwapMoves(problem, 5, new Random(1)) : new Neighborhood(problem),
      pivot: moves === 'paper' ? 'best' : 'first',
      meter: new WorkMeter(Infinity),
      starts: [toDecision([0, 2])],
      iterations: 30,
      maxIterationsWithoutImprovement: Infinity,
      ...options,
    }).map(({ interpreter }) => interpreter);
  };

  it("never changes how many are hired with the paper's moves", () => expect(search('paper')).toEqual([1, 4]));

  it('finds the right number with the improved moves', () => expect(search('improved')).toEqual([1, 3, 4]));

  it('leaves pins alone', () => expect(search('improved', {}, { pinIn: ['P0'], pinOut: ['P4'] })).toEqual([0, 1, 3]));

  it('escapes through a restart', () => {
    expect(search('paper', { restarts: new Map([[5, toDecision([0, 1, 2])]]) })).toEqual([1, 3, 4]);
  });
});

describe('raceScenarios', () => {
  const countScenarios = (getDifference, options) => {
    let count = 0;
    raceScenarios(50, 0, (scenario) => (count++, getDifference(scenario)), { maxCount: 150, ...options });
    return count;
  };

  it('rejects a clear loss early', () => expect(countScenarios(() => 10, {})).toBe(10));

  it('accepts a clear gain early only if allowed to', () => {
    expect([true, false].map((canAcceptEarly) => countScenarios(() => -10, { canAcceptEarly }))).toEqual([10, 50]);
  });

  it('confirms a narrow gain on more scenarios', () => {
    expect(countScenarios((scenario) => (scenario % 2 === 0 ? -102 : 100), {})).toBe(150);
  });

  it('stops when told to', () => expect(countScenarios(() => -10, { shouldStop: () => true })).toBe(1));
});
