import type { Advice } from '../advice.types.js';
import { buildChargeAnswers, buildOrderAnswer } from './replay-answers.js';
import { type AdviceTable, formatCount } from './report-format.js';
import type { AdviceAnswer } from './saving-range.js';
import { buildStaffAnswers } from './staff-answers.js';
import { buildAdviceTables } from './tables.js';

/** The advice as text and tables, shared by the CLI, the HTML report and the console. */
export interface AdviceSummary {
  basis: string;
  answers: AdviceAnswer[];
  cautions: string[];
  tables: AdviceTable[];
  assumptions: string[];
}

export function buildAdviceSummary(advice: Advice): AdviceSummary {
  const { period, log, sensitivity } = advice;
  const sampled =
    period.replayedDays < period.days ? `, by a sample of ${period.replayedDays} of its ${period.days} days` : '';
  return {
    basis: [
      log && `The log has ${formatCount(log.sessions)} sessions, ${log.from} to ${log.to}.`,
      `The replay covers ${formatCount(period.sessions)} sessions, ${period.from} to ${period.to}${sampled}.`,
      sensitivity ? 'The range in a headline covers both chance and the assumed inputs.' : 'Ranges are 90% intervals.',
    ]
      .filter(Boolean)
      .join(' '),
    answers: [buildOrderAnswer(advice), ...buildChargeAnswers(advice), ...buildStaffAnswers(advice)],
    cautions: advice.cautions,
    tables: buildAdviceTables(advice),
    assumptions: [...advice.assumptions, ...advice.warnings],
  };
}
