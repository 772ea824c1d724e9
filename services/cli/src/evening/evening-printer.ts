import { formatDollars, pluralize } from '#format';
import { getLanguageName } from '#languages';
import { formatTable, sanitizeForTerminal } from '../output.js';
import type { Confirmation, EveningReport } from './evening-report.js';

function describeExpectedCost({ expectedCost, expectedPaid }: NonNullable<EveningReport['plan']>): string {
  const objective = `Cost with planning penalties: ${formatDollars(expectedCost)}`;
  if (expectedPaid === undefined) return objective;
  const penalties = `${formatDollars(expectedCost - expectedPaid)} in planning penalties for waiting and remote sessions`;
  return `Expected cash cost: ${formatDollars(expectedPaid)}\nPlus ${penalties}. These are not paid.\n${objective}`;
}

export function describeEvening(report: EveningReport): string {
  const { date, outcome, plan, warnings, confirmations, unsentOffers = [] } = report;
  if (outcome === 'closed') return `The site is closed on ${date}, so nothing was ordered.`;
  return [
    formatHeadline(report),
    formatHiresByLanguage(report),
    plan && describeExpectedCost(plan),
    warnings
      .map(({ severity, message }) =>
        sanitizeForTerminal(`${severity === 'critical' ? 'CRITICAL' : 'Warning'}: ${message}`),
      )
      .join('\n'),
    confirmations.map((confirmation) => sanitizeForTerminal(describeConfirmation(confirmation))).join('\n'),
    unsentOffers
      .map(({ interpreterId, problem }) =>
        sanitizeForTerminal(`The offer to ${interpreterId} is NOT SENT: ${problem ?? 'no notifier has taken it yet'}.`),
      )
      .join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function formatHeadline({ date, outcome, hires }: EveningReport): string {
  const team = hires.length === 0 ? 'no shifts' : pluralize(hires.length, 'shift');
  if (outcome === 'unchanged') {
    return `${date} was already ordered, with ${team}. Nothing new was ordered; --amend plans it again and sends any difference.`;
  }
  return `${outcome === 'amended' ? 'Amended the order' : 'Ordered'} for ${date}: ${team}.`;
}

function formatHiresByLanguage({ lines }: EveningReport): string {
  if (lines.length === 0) return '';
  const formatLanguages = ({ languages }: (typeof lines)[number]) =>
    languages.map((code) => getLanguageName(code)).join(' + ');
  if (lines.some(({ block }) => block)) {
    const blocks = lines.map((line) => [
      formatLanguages(line),
      line.block ? `${line.block.from}-${line.block.to}` : 'by the session',
      formatDollars(line.fee),
      line.name,
      line.agency ?? 'own per-diem',
    ]);
    return formatTable(['Language', 'Hours', 'Price', 'Interpreter', 'Agency'], blocks.sort());
  }
  const linesByLabel = Map.groupBy(lines, formatLanguages);
  const rows = [...linesByLabel.keys()].sort().map((label) => {
    const group = linesByLabel.get(label) ?? [];
    const fees = group.reduce((sum, { fee }) => sum + fee, 0);
    return [label, group.length, formatDollars(fees), group.map(({ name }) => name).join(', ')];
  });
  return formatTable(['Language', 'Shifts', 'Fixed fees', 'Interpreters'], rows);
}

function describeConfirmation({ agency, reference, amendment, status, sentTo, file, problem }: Confirmation): string {
  const subject = `${amendment > 0 ? `Amendment ${amendment} to order` : 'Order'} ${reference} (${agency})`;
  if (status !== 'sent') {
    const next =
      status === 'pending'
        ? '`dragoman serve` keeps trying, or run this command again'
        : 'Fix that and run this command again';
    return `${subject} is stored but NOT SENT: ${problem ?? 'no notifier has taken it yet'}. ${next}.`;
  }
  if (file) return `${subject} is in ${file} (SMTP_URL is not set, so it was not mailed)`;
  return `${subject} was sent to ${sentTo.join(', ')}${problem ? `, but ${problem}` : ''}`;
}
