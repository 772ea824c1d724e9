import { isWorking } from './duties.js';
import type { OrderLineData } from './duty.types.js';
import { isRefused } from './hire-candidates.js';

/** The loss that a line makes up for. Successive replacements all refer to the first loss. */
export interface ReplacementLink {
  interpreterId: string;
  /** Null if the loss is a staff interpreter's hours. */
  lineId: string | null;
  /** The first line's price before surcharges, in dollars. */
  approvedPrice: number;
}

type LinkedLine = OrderLineData & { id: string; replacement?: ReplacementLink | null };

const LOSS_REASONS = ['sick', 'time-off', 'left'];

const getOriginalLineId = ({ id, replacement }: LinkedLine) => replacement?.lineId ?? id;

/** Returns the link that a replacement for `line` carries. */
export function buildReplacementLink({ id, interpreterId, terms, replacement }: LinkedLine): ReplacementLink {
  return { interpreterId, approvedPrice: terms.fixedCost, ...replacement, lineId: replacement?.lineId ?? id };
}

/** True if the agency or the interpreter ended `line`, and not the hospital. */
export function isLost(line: OrderLineData): boolean {
  return isRefused(line) || LOSS_REASONS.includes(line.endReason ?? '');
}

/** True if a replacement for `line` is working, or was cancelled by the hospital. */
export function isReplaced(line: LinkedLine, lines: readonly LinkedLine[]): boolean {
  return lines.some(
    (other) =>
      getOriginalLineId(other) === getOriginalLineId(line) &&
      (isWorking(other) || (other.status === 'cancelled' && !isLost(other))),
  );
}

/** Returns one lost line for each original line whose hours nobody has taken over. */
export function findUnreplacedLines<Line extends LinkedLine>(lines: readonly Line[]): Line[] {
  const lostLines = lines.filter((line) => isLost(line) && !isReplaced(line, lines));
  return [...new Map(lostLines.map((line) => [getOriginalLineId(line), line])).values()];
}
