import { addDays } from '#time';
import { getToday, type ModelState } from './operations.js';

const ACTIVE_LINE_STATUSES = ['ordered', 'accepted', 'timed-out'];
const MAX_PRICE_RATIO = 1.5;

/** Checks that each line added to an ordered date was approved, or takes the place of one loss at a bounded price. */
export class SpendingChecker {
  private readonly orderedDates = new Set<string>();
  private readonly seenLineIds = new Set<string>();

  async findViolations({ department }: ModelState, isApproval: boolean): Promise<string[]> {
    const lines = await department.queryRows('SELECT *, date::text FROM order_line WHERE site_id = $1');
    const staff = await department.installation.roster.list(department.site.id);
    const addedLines = lines.filter(({ id, date }) => this.orderedDates.has(date) && !this.seenLineIds.has(id));
    for (const { id } of lines) this.seenLineIds.add(id);
    for (const { date } of await department.queryRows(
      `SELECT date::text FROM evening WHERE site_id = $1 AND status = 'ordered'`,
    ))
      this.orderedDates.add(date);

    return (isApproval ? [] : addedLines).flatMap((line) => {
      const formatViolation = (text: string) => [
        `${line.interpreter_id} on ${line.date} ${text}: ${JSON.stringify(line)}`,
      ];
      if (!line.replacement) return formatViolation('was neither approved nor lost');
      const { lineId, interpreterId } = line.replacement;
      const predecessors = lines.filter(
        (other) => lineId && other !== line && [other.id, other.replacement?.lineId].includes(lineId),
      );
      const lost = predecessors.length > 0 ? predecessors : staff.filter(({ id }) => id === interpreterId);
      if (!lost.some(({ languages }) => languages.some((language) => line.languages.includes(language))))
        return formatViolation('speaks no language that was lost');
      if ([line, ...predecessors].filter(({ status }) => ACTIVE_LINE_STATUSES.includes(status)).length > 1)
        return formatViolation('replaces a line that stands');
      const maxPrice = Math.max(
        ...predecessors.map(({ id, terms }) => terms.fixedCost * (id === lineId ? MAX_PRICE_RATIO : 1)),
      );
      return lineId && line.terms.fixedCost > maxPrice ? formatViolation(`costs more than ${maxPrice}`) : [];
    });
  }
}

/** Adds or drops a hire of tomorrow's order, then approves, discards, undoes or leaves the proposal. */
export async function proposeOrderChange(state: ModelState): Promise<string | undefined> {
  const { department, random } = state;
  const date = addDays(getToday(state), 1);
  const fetchEvening = () => department.api.fetchBody('GET /sites/:siteId/evenings/:date', { params: { date } });
  const before = await fetchEvening();
  if (before.status !== 'ordered' || before.plan.partTimers.length === 0) return;
  const { interpreterId, hired } = before.plan.partTimers[random.int(before.plan.partTimers.length)];
  const choose = (choice: string) =>
    department.call('PUT /sites/:siteId/evenings/:date/hires/:interpreterId', {
      params: { date, interpreterId },
      body: { choice },
    });
  if ((await choose(hired ? 'out' : 'in')).status !== 200) return;
  const params = { planId: (await fetchEvening()).plan.id };
  const ending = ['approval', 'dismissal', 'undo', 'nothing'][random.int(4)];
  if (ending === 'undo') await choose('auto');
  else if (ending !== 'nothing') await department.call(`POST /sites/:siteId/plans/:planId/${ending}`, { params });
  if (ending === 'dismissal' || (ending === 'undo' && !before.awaitsApproval))
    expect((await fetchEvening()).changes).toEqual([]);
  return `${ending} after ${hired ? 'dropping' : 'adding'} ${interpreterId} on ${date}`;
}
