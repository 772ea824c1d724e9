import { UNKNOWN_LANGUAGE } from '#forecast';
import { resolveLanguage } from '#languages';

const MAX_LABEL_LENGTH = 60;
const MAX_LISTED_LABELS = 10;
/** The English half of a pair, or the mode. */
const LANGUAGE_AFFIX_PATTERN =
  /^english ?(?:[-/<>↔]+|to) ?| ?(?:[-/<>↔]+|\bto) ?english$| ?[(-] ?(?:vri|opi|video|phone|on-?site)\)?$/gi;

/** Resolves language cells to codes. An unrecognised label is kept, ignoring case and spacing. */
export class LanguageLabelResolver {
  private readonly unrecognised = new Map<string, { label: string; rows: number }>();
  private readonly codes = new Map<string, string>();
  private blankRows = 0;

  constructor(private readonly localCodes?: Record<string, string>) {}

  resolveLabel(text: string): string {
    if (text === '') {
      this.blankRows++;
      return UNKNOWN_LANGUAGE;
    }
    const language =
      this.codes.get(text) ?? this.resolveCode(text) ?? this.resolveCode(text.replace(LANGUAGE_AFFIX_PATTERN, ''));
    if (language !== null) {
      this.codes.set(text, language);
      return language;
    }
    const label = [...text.normalize('NFC').replace(/[\s\p{Cc}\p{Cs}]+/gu, ' ')].slice(0, MAX_LABEL_LENGTH).join('');
    const entry = this.unrecognised.getOrInsert(label.toLowerCase(), { label, rows: 0 });
    entry.rows++;
    return entry.label;
  }

  private resolveCode(text: string): string | null {
    return resolveLanguage(text, this.localCodes).language;
  }

  listWarnings(): string[] {
    const labels = [...this.unrecognised.values()].sort((left, right) => right.rows - left.rows);
    const named = labels.slice(0, MAX_LISTED_LABELS).map(({ label, rows }) => `${JSON.stringify(label)} (${rows})`);
    const more = labels.length > MAX_LISTED_LABELS ? `, and ${labels.length - MAX_LISTED_LABELS} more` : '';
    return [
      labels.length > 0 &&
        `Not recognised as one language, and kept under their own labels: ${named.join(', ')}${more}.`,
      this.blankRows > 0 && `Rows with no language are kept under "${UNKNOWN_LANGUAGE}" (${this.blankRows}).`,
    ].filter((warning) => warning !== false);
  }
}
