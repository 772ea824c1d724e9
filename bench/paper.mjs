// Regenerates the counterparts of the tables of Ahmed and Jebali on examples/days/paper.json.
// Usage: node bench/paper.mjs [saa] [tabu] [compare]   (default: all three)
import { formatDollars } from '#format';
import { formatShare, getExamplePath, printTable, runDragoman } from './planning-harness.mjs';

const parts = process.argv.length > 2 ? process.argv.slice(2) : ['saa', 'tabu', 'compare'];
const PUBLISHED_SAA = [
  { samples: 5, minutes: 5.2, lower: 657, upper: 916, gap: '39%' },
  { samples: 10, minutes: 13.3, lower: 685, upper: 891, gap: '30%' },
  { samples: 20, minutes: 42.3, lower: 724, upper: 768, gap: '6.1%' },
  { samples: 30, minutes: 98.2, lower: 750, upper: 749, gap: '−0.1 ± 3.5%' },
  { samples: 50, minutes: 289, lower: 754, upper: 748, gap: '−0.8 ± 3.4%' },
  { samples: 100, minutes: 2033, lower: 758, upper: 749, gap: '−1.3 ± 2.7%' },
];

const formatSeconds = ({ seconds }) => `${seconds.toFixed(1)} s`;
const plan = (method, ...options) =>
  runDragoman('plan', getExamplePath('paper'), '--method', method, ...options.map(String));
const planWithSaa = (samples) => plan('saa', '--samples', samples, '--replications', 5, '--validation', 500);

const costs = new Map();
/** Every decision is evaluated on the same 2,000 scenarios, of a seed that no method has used. */
function evaluateHires({ hires }, mode = 'hindsight') {
  const key = `${mode} ${hires}`;
  const options = ['--hire', hires.join(), '--validation', '2000', '--seed', '2', '--dispatch', mode];
  if (!costs.has(key)) costs.set(key, runDragoman('evaluate', getExamplePath('paper'), ...options));
  return costs.get(key);
}

const reference = planWithSaa(30);
const computeGapToSaa = (run) => evaluateHires(run).objective / evaluateHires(reference).objective - 1;

if (parts.includes('saa')) {
  printTable(
    ['S', 'Time, all five solves', 'Hires', 'Lower', 'Upper', 'Gap', 'Published: one solve', 'Lower', 'Upper', 'Gap'],
    PUBLISHED_SAA.map(({ samples, minutes, ...published }) => {
      const run = samples === 30 ? reference : planWithSaa(samples);
      const { lower, upper, gap, gapHigh } = run.bounds;
      const measuredCells = [
        formatDollars(lower),
        formatDollars(upper),
        `${formatShare(gap / lower)} ± ${formatShare((gapHigh - gap) / lower)}`,
      ];
      return [
        samples,
        formatSeconds(run),
        run.hires.length,
        ...measuredCells,
        `${minutes} min`,
        `$${published.lower}`,
        `$${published.upper}`,
        published.gap,
      ];
    }),
  );
}

if (parts.includes('tabu')) {
  const settings = ['paper', 'improved'].flatMap((moves) =>
    [1, 5, 10].flatMap((start) => [50, 100].map((scenarios) => [moves, start, scenarios])),
  );
  printTable(
    ['Moves', 'Scenarios in the start', 'Scenarios in HESTOF', 'Time', 'Hires', 'Cost', 'Above SAA'],
    settings.map(([moves, start, scenarios]) => {
      const run = plan('tabu', '--tabu-moves', moves, '--tabu-start', start, '--tabu-scenarios', scenarios);
      return [
        moves,
        start,
        scenarios,
        formatSeconds(run),
        run.hires.length,
        formatDollars(evaluateHires(run).objective),
        formatShare(computeGapToSaa(run)),
      ];
    }),
  );
}

if (parts.includes('compare')) {
  const [evp, tabu] = [plan('evp'), plan('tabu')];
  const runs = [
    ['EVP', evp, 'ED served 91.9%'],
    ['Tabu', tabu, '16.0% below EVP'],
    ['SAA, S = 30', reference, '19.9% below EVP; ED served 99.9%'],
    ['`auto`', plan('auto'), ''],
  ];
  printTable(
    ['Method', 'Time', 'Hires', 'Hindsight cost', 'Below EVP', 'ED served', 'Cost by the fast rule', 'Published'],
    runs.map(([name, run, published]) => {
      const { objective, hindsight } = evaluateHires(run);
      const shares = [1 - objective / evaluateHires(evp).objective, hindsight.byClass.emergency.served].map(
        formatShare,
      );
      return [
        name,
        formatSeconds(run),
        run.hires.length,
        formatDollars(objective),
        ...shares,
        formatDollars(evaluateHires(run, 'fast').objective),
        published,
      ];
    }),
  );
  const isMet = tabu.seconds <= 2 && computeGapToSaa(tabu) <= 0.01;
  printTable(
    ['Work', 'Target', 'Result', 'Verdict'],
    [
      [
        'Tabu',
        '2 s, within 1% of SAA',
        `${formatSeconds(tabu)}, ${formatShare(computeGapToSaa(tabu))} above`,
        isMet ? 'met' : 'MISSED',
      ],
    ],
  );
}
