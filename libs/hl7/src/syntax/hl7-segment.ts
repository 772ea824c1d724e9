import type { FieldTree, Hl7Syntax } from './hl7-syntax.js';

/** Fields are truncated to this length. Only attachments are longer. */
const MAX_FIELD_LENGTH = 4096;
const MAX_FIELDS = 1000;
const ERASED = '""';
const NO_VALUES: readonly Hl7Value[] = [];

/** One repetition of a field. Positions count from 1, as in the standard. */
export class Hl7Value {
  constructor(
    private readonly components: FieldTree[number],
    private readonly segment: Hl7Segment,
  ) {}

  /** Trimmed, and empty for a part that is missing or erased. */
  getText(component = 1, subcomponent = 1): string {
    const raw = this.getRaw(component, subcomponent);
    return raw === '' || raw === ERASED ? '' : this.segment.unescape(raw).trim();
  }

  /** Whether the sender asks for the stored value to be erased. */
  isErased(component = 1): boolean {
    return this.getRaw(1, 1) === ERASED || this.getRaw(component, 1) === ERASED;
  }

  private getRaw(component: number, subcomponent: number): string {
    const part = component <= this.components.length ? this.components[component - 1] : '';
    if (typeof part === 'string') return subcomponent === 1 ? part.trim() : '';
    return part?.[subcomponent - 1]?.trim() ?? '';
  }
}

/** A segment whose fields are parsed lazily. */
export class Hl7Segment {
  readonly name: string;
  /** MSH-1 is the field separator itself, so MSH has one field fewer before each. */
  private readonly fieldOffset: number;
  private fields: string[] | undefined = undefined;
  private readonly parsed: (Hl7Value[] | undefined)[] = [];

  constructor(
    readonly line: string,
    private readonly syntax: Hl7Syntax,
    private readonly characterSet: string,
  ) {
    this.name = line.slice(0, 3);
    this.fieldOffset = this.name === 'MSH' ? 1 : 0;
  }

  getValue(field: number): Hl7Value {
    return this.getValues(field)[0] ?? new Hl7Value([], this);
  }

  getValues(field: number): readonly Hl7Value[] {
    const raw = this.parsed[field] ? undefined : this.getRaw(field);
    if (raw === '') return NO_VALUES;
    return (this.parsed[field] ??= this.syntax
      .parseField(raw ?? '')
      .map((components) => new Hl7Value(components, this)));
  }

  getText(field: number, component = 1): string {
    const values = this.getValues(field);
    return values.length > 0 ? values[0].getText(component) : '';
  }

  unescape(raw: string): string {
    return this.syntax.unescape(raw, this.characterSet);
  }

  getRaw(field: number): string {
    this.fields ??= this.line.split(this.syntax.delimiters[0], MAX_FIELDS);
    const index = field - this.fieldOffset;
    const raw = index >= 0 && index < this.fields.length ? this.fields[index] : '';
    return raw.length > MAX_FIELD_LENGTH ? raw.slice(0, MAX_FIELD_LENGTH) : raw;
  }
}
