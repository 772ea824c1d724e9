import { formatDollars, pluralize } from '#format';
import { getLanguageName } from '#languages';
import { getPayTerms, type DayFile, type EvaluateResult, type PlanResult, type Reason } from '#planning';
import { formatTable, sanitizeForTerminal } from '../output.js';
import { describeCosts, describeService, formatShare } from './outcome-describer.js';

type Result = EvaluateResult & Partial<PlanResult>;

/** Formats a plan or an evaluation as text: warnings, hires, costs and bounds. */
export function describePlan(dayFile: DayFile, result: Result): string {
  const { warnings, reasons = [], leftOut = [], cancellations = [] } = result;
  const sections = [
    joinLines(
      warnings.map(({ severity, message }) => `${severity === 'critical' ? 'CRITICAL' : 'Warning'}: ${message}`),
    ),
    describeHires(dayFile, result),
    formatSection(
      'Cancelled or shortened',
      cancellations.map(({ interpreter, fee }) => `${interpreter}: ${formatDollars(fee)}`),
    ),
    describeCosts(result),
    joinLines([...describeBounds(dayFile, result), ...describeComparisons(result), ...describeTargets(result)]),
    describeService(result),
    formatSection('Why these shifts are booked', reasons.map(describeReason)),
    formatSection('Best candidates who are not booked', leftOut.map(describeReason)),
    formatSection(
      'Whole-day inpatients',
      result.wholeDay.map(({ patient, interpreter }) => `${patient}: ${interpreter ?? 'nobody'}`),
    ),
    ...describeSchedules(result),
  ];
  return sections.filter(Boolean).join('\n\n');
}

function describeSchedules({ schedules = [], remoteSchedules = [] }: Result): string[] {
  return schedules.map((sessions, scenario) => {
    const rows = [
      ...sessions.map(({ start, interpreter, patient }) => [start, interpreter, patient]),
      ...(remoteSchedules[scenario] ?? []).map(({ start, vendor, patient }) => [
        start,
        vendor ?? 'Phone or video',
        patient,
      ]),
    ].sort(([left], [right]) => left.localeCompare(right));
    return `Scenario ${scenario + 1}\n${formatTable(['Start', 'Interpreter', 'Patient'], rows)}`;
  });
}

function joinLines(texts: string[]): string {
  return texts.map(sanitizeForTerminal).join('\n');
}

function formatSection(title: string, texts: string[]): string {
  return texts.length === 0 ? '' : joinLines([title, ...texts.map((text) => `  ${text}`)]);
}

function describeHires(dayFile: DayFile, { date, hires, blocks = [], method }: Result): string {
  const count = hires.length === 0 ? 'no shifts' : pluralize(hires.length, 'shift');
  const heading = method ? `Plan for ${date}: book ${count}` : `Staffing for ${date}: ${count}`;
  if (hires.length === 0) return heading;
  const rows = dayFile.interpreters
    .filter(({ id }) => hires.includes(id))
    .map((interpreter) => {
      const block = blocks.find((candidate) => candidate.interpreter === interpreter.id);
      return [
        interpreter.id,
        interpreter.languages.map((language) => getLanguageName(language)).join(', '),
        (block ? [block] : interpreter.available)?.map(({ from, to }) => `${from}-${to}`).join(', ') ?? 'all day',
        formatDollars(getPayTerms(dayFile, interpreter, block).fixedCost),
      ];
    });
  const titles = blocks.length > 0 ? ['Hours', 'Cost'] : ['Available', 'Fixed cost'];
  return `${heading}\n\n${formatTable(['Interpreter', 'Languages', ...titles], rows)}`;
}

function describeBounds({ scenarios }: DayFile, { method, objective, lowerBound, proven, bounds }: Result): string[] {
  if (bounds) {
    const { lower, lowerSd, upper, upperSd, gap, gapLow, gapHigh } = bounds;
    return [
      `Least possible cost with hindsight: between ${formatDollars(lower)} (sd ${formatDollars(lowerSd)}) ` +
        `and ${formatDollars(upper)} (sd ${formatDollars(upperSd)}).`,
      `Gap ${formatDollars(gap)}; 95% interval ${formatDollars(gapLow)} to ${formatDollars(gapHigh)}.`,
    ];
  }
  if (lowerBound === undefined) return [];
  const subject = method ? 'team' : 'schedule for this team';
  const scope = scenarios ? 'the listed scenarios' : 'these scenarios';
  if (proven) return [`Proven optimal: no ${subject} costs less on ${scope}.`];
  const gap = lowerBound > 0 ? `, and this is ${formatShare(objective / lowerBound - 1)} more` : '';
  return [`Not proven optimal: no ${subject} costs less than ${formatDollars(lowerBound)} on ${scope}${gap}.`];
}

function describeComparisons({ method, hires, blocks, evp, unrefined }: Result): string[] {
  const texts: string[] = [];
  const basis = evp?.dispatch === 'hindsight' ? 'with hindsight' : 'live';
  if (evp && method === 'evp')
    texts.push(`Planning for the scenarios instead of the mean day would save ${formatDollars(evp.saving)}.`);
  else if (evp) {
    texts.push(
      `Planning for the mean day alone would book ${evp.hires.length} and cost ${formatDollars(evp.cost)} ${basis}; ` +
        `this plan costs ${formatShare(Math.abs(evp.savingShare))} ${evp.saving < 0 ? 'more' : 'less'}.`,
    );
  }
  if (evp?.unserved && evp.unserved >= 0.05) {
    texts.push(`That cost includes the penalty for ${evp.unserved.toFixed(1)} patients a day whom nobody would serve.`);
  }
  if (unrefined?.blocks && JSON.stringify(unrefined.blocks) !== JSON.stringify(blocks)) {
    texts.push(`The shifts chosen with hindsight alone would cost ${formatDollars(unrefined.liveCost)} live.`);
  } else if (unrefined && unrefined.hires.join() !== hires.join()) {
    texts.push(
      `The best team with hindsight (${unrefined.hires.join(', ') || 'no shifts'}) would cost ${formatDollars(unrefined.liveCost)} live.`,
    );
  }
  return texts;
}

function describeTargets({ targets, targetCost }: Result): string[] {
  const texts = targets.map(
    (target) =>
      `Target of ${formatShare(target.share)} of ${target.class} patients within ${target.withinMinutes} minutes: ` +
      `${target.met ? 'met' : 'missed'}, at ${formatShare(target.achieved)}.`,
  );
  if (!targetCost || targetCost.extraHires.length === 0) return texts;
  return [
    ...texts,
    `The targets add ${formatDollars(targetCost.cost)} a day, for ${targetCost.extraHires.join(', ')}.`,
  ];
}

function describeReason({ interpreter, pinned, text }: Reason): string {
  const reason = pinned ? `Pinned in. ${text}` : text;
  return text.includes(interpreter) ? reason : `${interpreter}: ${reason}`;
}
