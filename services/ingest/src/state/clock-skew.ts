import type { Instant } from '#clinical';
import { DAY_MS, HOUR_MS } from '#time';
import type { LwwRegisters } from './lww-registers.js';
import type { IdentifiedRecord, MessageContext } from './state.types.js';

const MAX_CLOCK_SKEW_MS = HOUR_MS;
const YEAR_MS = 366 * DAY_MS;
const WRONG_YEAR_MS = 330 * DAY_MS;
const MESSAGE_TIME_REGISTERS = ['lastHeardAt', 'admittedAt'];

/**
 * Returns the latest timestamp that may take precedence over this message. One that is further in the future than the
 * message is in the past comes from a skewed clock. Messages that are all future-dated, as in test files, keep their
 * order.
 */
export function getMaxPlausibleTime({ stamp: [time], receivedAt }: MessageContext): Instant {
  if (time > receivedAt + MAX_CLOCK_SKEW_MS) return time + YEAR_MS;
  return receivedAt + Math.max(MAX_CLOCK_SKEW_MS, receivedAt - time);
}

/** Moves implausible future timestamps to just before this message, which restores the order of arrival. */
export function correctFutureTimestamps<Facts>(
  registers: LwwRegisters<Facts> | undefined,
  source: MessageContext,
): void {
  const limit = getMaxPlausibleTime(source);
  for (const name in registers) {
    const register: [unknown, number, number] | undefined = registers[name];
    if (!register || register[1] <= limit) continue;
    const time = source.stamp[0] - 1;
    if (MESSAGE_TIME_REGISTERS.includes(name)) register[0] = Math.min(time, Number(register[0]));
    register[1] = time;
    source.warn("An earlier message was dated in the future and no longer outranks others; check the sender's clock");
  }
}

/** Gives a production message precedence over the test messages that release 1.1.0 applied by default. */
export function demoteTestTimestamps(
  item: IdentifiedRecord,
  registers: Record<string, [unknown, number, number]>[],
  source: MessageContext,
): void {
  const { testedBy } = item;
  if (testedBy === undefined) return;
  item.testedBy = undefined;
  for (const register of registers.flatMap((registerSet) => Object.values(registerSet))) {
    if (register && register[2] <= testedBy) register[1] = Math.min(register[1], source.stamp[0] - 1);
  }
}

/** Returns the message's time, or `receivedAt` if that time is more than a year in the future. */
export function getMessageTime({ stamp: [time], receivedAt }: MessageContext): Instant {
  return time > receivedAt + YEAR_MS ? receivedAt : time;
}

/** A message dated about a year before `lastHeardAt` has a wrong year, so it is ordered by arrival. */
export function correctWrongYear(source: MessageContext, lastHeardAt: Instant): MessageContext {
  if (source.stamp[0] > lastHeardAt - WRONG_YEAR_MS) return source;
  source.warn("The message is dated a year or more before the others of its visit; check the sender's clock");
  return { ...source, stamp: [lastHeardAt, source.stamp[1]] };
}
