import type { Instant } from '#clinical';

/** Last-writer-wins timestamp: the message's time, then its journal id as the tie-breaker. */
export type LwwTimestamp = [time: Instant, order: number];

/** Last-writer-wins registers: each value with the timestamp of its change, so the order of arrival does not matter. */
export type LwwRegisters<Facts> = { [Name in keyof Facts]?: [value: Facts[Name], ...LwwTimestamp] };

/** Writes each value of `facts` that is not undefined, unless its register has a later timestamp. */
export function writeRegisters<Facts>(
  registers: LwwRegisters<Facts>,
  facts: Partial<Facts>,
  [time, order]: LwwTimestamp,
): void {
  for (const name in facts) {
    const value = facts[name];
    const existing = registers[name];
    if (value === undefined || (existing && (existing[1] - time || existing[2] - order) > 0)) continue;
    registers[name] = [value, time, order];
  }
}

/** Returns a negated timestamp, so that the earliest change wins. */
export function toEarliestWinsTimestamp(time: Instant): LwwTimestamp {
  return [-time, 0];
}

export function mergeRegisters<Facts>(registers: LwwRegisters<Facts>, source: LwwRegisters<Facts>): void {
  for (const name in source) {
    const register = source[name];
    if (register)
      writeRegisters(registers, { [name]: register[0] } as unknown as Partial<Facts>, [register[1], register[2]]);
  }
}

export function getRegisterValues<Facts>(registers: LwwRegisters<Facts> = {}): Partial<Facts> {
  const values: Partial<Facts> = {};
  for (const name in registers) values[name] = registers[name]?.[0];
  return values;
}

/** True if `register` was written after the timestamp. */
export function isAfter(register: [unknown, ...LwwTimestamp] | undefined, [time, order]: LwwTimestamp): boolean {
  return register !== undefined && (register[1] - time || register[2] - order) > 0;
}

export function getRegisterTimestamp([, time, order]: [unknown, ...LwwTimestamp]): LwwTimestamp {
  return [time, order];
}
