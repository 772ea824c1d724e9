import { isDeepStrictEqual } from 'node:util';
import { type Agency, agencySchema, DEFAULT_AGENCY_ID } from '#reference';
import type { RosterDraft } from './roster-draft.js';

const MAX_NOTICE_HOURS = 720;

/** The agencies that a roster file names: known ones by id or name, and new ones made on first mention. */
export class AgencyDirectory {
  private readonly agenciesById: Map<string, Agency>;
  private readonly noticeHours = new Map<string, number>();
  private readonly emailRowByAgency = new Map<string, number>();

  constructor(private readonly existingAgencies: Agency[]) {
    this.agenciesById = new Map(existingAgencies.map((agency) => [agency.id, agency]));
  }

  /** Registers the row's agency, with its email addresses and cancellation notice, and returns its id. */
  registerAgency(draft: RosterDraft, defaultId = DEFAULT_AGENCY_ID): string {
    const { row } = draft;
    const label = row.readText('agency').replace(/\s+/g, ' ') || defaultId;
    const agency = this.find(label) ?? { id: toSlug(label), name: label, emails: [] };
    const emails = row
      .readValue('agencyEmail')
      .split(/[\s;,]+/)
      .filter(Boolean);
    const earlierRow = this.emailRowByAgency.get(agency.id);
    if (emails.length > 0 && earlierRow && emails.join().toLowerCase() !== agency.emails.join().toLowerCase()) {
      throw row.createError('agencyEmail', `differs from this agency's address in row ${earlierRow}`);
    }
    const parsed = agencySchema.safeParse({
      ...agency,
      ...(emails.length > 0 && { emails }),
      ...this.parseCancellation(draft, agency),
    });
    if (!parsed.success) {
      const [{ path, message }] = parsed.error.issues;
      throw row.createError(path[0] === 'emails' ? 'agencyEmail' : 'agency', message);
    }
    if (emails.length > 0 && !earlierRow) this.emailRowByAgency.set(agency.id, row.number);
    this.agenciesById.set(agency.id, parsed.data);
    return agency.id;
  }

  listChanged(): Agency[] {
    return [...this.agenciesById.values()].filter(
      (agency) => !this.existingAgencies.some((existing) => isDeepStrictEqual(existing, agency)),
    );
  }

  /** Where an agency's rows differ, the longest notice holds. */
  private parseCancellation(draft: RosterDraft, agency: Partial<Agency> & { id: string }): Partial<Agency> {
    const written = draft.row.readValue('cancellation');
    if (/^(?:|no|0)$/i.test(written)) return {};
    const [, count, unit] = /^(\d{1,3})[ -]?(?:business )?(h(?:ou)?rs?|h|days?)?\b/i.exec(written) ?? [];
    const noticeHours =
      Number(count) * (/^d/i.test(unit ?? '') || /day/i.test(draft.getHeader('cancellation')) ? 24 : 1);
    if (!(noticeHours > 0 && noticeHours <= MAX_NOTICE_HOURS)) {
      draft.warnInterpretation('cancellation', written, 'nothing, since it is not a notice such as "24 hours"');
      return {};
    }
    const hours = Math.max(noticeHours, this.noticeHours.get(agency.id) ?? 0);
    this.noticeHours.set(agency.id, hours);
    if (!agency.cancellation)
      draft.warnInterpretation(
        'cancellation',
        written,
        `the agency's terms: a booking cancelled within ${noticeHours} hours is paid in full`,
      );
    return { cancellation: { hours, feeMinutes: agency.cancellation?.feeMinutes ?? null } };
  }

  find(label: string): Agency | undefined {
    const all = [...this.agenciesById.values()];
    return (
      this.agenciesById.get(label) ??
      all.find(({ name }) => name.toLowerCase() === label.toLowerCase()) ??
      all.find(({ id }) => toSlug(id) === toSlug(label))
    );
  }
}

export function toSlug(name: string): string {
  return (
    name
      .normalize('NFC')
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  )
    .join('-')
    .slice(0, 64);
}
