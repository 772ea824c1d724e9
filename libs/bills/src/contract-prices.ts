import { type BillLine, isSamePerson, priceWork } from '#billing';
import { InputError } from '#input';
import { speaksLanguage } from '#languages';
import type { Agency, Interpreter, Site, Vendor } from '#reference';
import { createInterval, getVendorPrice, isPartTimer, priceShifts, rankAgencies, resolveRates } from '#staffing';
import { MINUTE_MS, toInstant } from '#time';

export interface PayeeReference {
  kind: 'vendor' | 'agency';
  id: string;
}

const MODE_WORDS = /\b(?:(?:tele)?phone|audio|opi|video|vri)\b/gi;

/** Finds a vendor or an agency by its id, or else by its name. Throws an `InputError` that lists the ids. */
export function findPayee<Payee extends { id: string; name: string }>(
  candidates: readonly Payee[],
  { kind, id }: PayeeReference,
): Payee {
  const payee =
    candidates.find((candidate) => candidate.id === id) ??
    candidates.find((candidate) =>
      [candidate.id, candidate.name].some((text) => text.toLowerCase() === id.toLowerCase()),
    );
  if (payee) return payee;
  const ids = candidates.map((candidate) => JSON.stringify(candidate.id)).join(', ');
  throw new InputError(
    `the site has no ${kind} ${JSON.stringify(id)}; ${ids ? `it has ${ids}` : `add the ${kind} and its rates first`}`,
  );
}

/** Returns the entries of one company, which has one entry for each mode or price. Their names differ at most by the mode. */
export function listCompanyVendors({ settings }: Site, vendor: Vendor): Vendor[] {
  const getCompany = ({ name }: Vendor) =>
    name
      .replace(MODE_WORDS, '')
      .replace(/[^\p{L}\p{N}]/gu, '')
      .toLowerCase();
  const company = getCompany(vendor);
  return [
    vendor,
    ...settings.vendors.filter((other) => other !== vendor && company !== '' && getCompany(other) === company),
  ];
}

/** Returns the entry of `vendors` for the mode and language of `line`, or else the first. */
export function findLineVendor(vendors: Vendor[], { mode, language }: BillLine): Vendor {
  const sameMode = vendors.filter((vendor) => vendor.mode === (mode ?? vendors[0].mode));
  return (
    sameMode.find(({ languages }) => languages !== null && language !== null && speaksLanguage(languages, language)) ??
    sameMode.find(({ languages }) => languages === null) ??
    sameMode.at(0) ??
    vendors[0]
  );
}

/** A line with no time of day is priced as if it began at noon. */
function getLineStart({ timeZone }: Site, { start, date }: BillLine): Date {
  return start === null ? toInstant(date, '12:00', timeZone) : new Date(start);
}

export function getCallRate(site: Site, vendors: Vendor[], line: BillLine): number {
  return getVendorPrice(site, findLineVendor(vendors, line), getLineStart(site, line));
}

/** Prices a line that has no order, on the terms of the interpreter that it names or else on the rate card. */
export function priceUnorderedLine(site: Site, agency: Agency, roster: readonly Interpreter[], line: BillLine) {
  const { interpreter, language, minutes, date } = line;
  const person = roster
    .filter(isPartTimer)
    .find(
      ({ id, name, agencyId }) =>
        agencyId === agency.id && interpreter && (id === interpreter || isSamePerson(name, interpreter)),
    );
  const schedule =
    person ??
    (language === null
      ? agency.rateCard.length === 1 && agency.rateCard[0]
      : rankAgencies({ site, date, agencies: [agency], roster: [] }, language).at(0)?.rate);
  if (!schedule || minutes === null) return null;
  const startMs = getLineStart(site, line).getTime();
  const windows = [createInterval(startMs, startMs + Math.round(minutes) * MINUTE_MS)];
  const rates = resolveRates({ site, date }, schedule, agency, windows);
  const { total } = priceWork(priceShifts(rates, windows), minutes, windows, { windows, extraHours: [], onCall: null });
  return { total, surcharge: agency.shortNotice?.surcharge ?? 0 };
}
