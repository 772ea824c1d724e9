import { InputError } from '#input';
import { formatMinuteOfDay } from '#time';
import type { DayFile, TimeWindow } from '../problem/day-file/day-file.types.js';
import { timeWindow } from '../problem/day-file/interpreter.schema.js';
import { parse } from '../problem/day-file/lenient.schema.js';
import { isBlockAllowed, listHireOptions, toMinuteInterval } from '../problem/index.js';
import type { BlockTerms, Hire, HireCandidate, PlanningProblem, TimeInterval } from '../problem/index.js';
import type { PlanOptions } from '../reporting/plan.types.js';

/** A part-timer whom the caller has named, by index, with the block if one was given. */
export interface NamedHire {
  interpreter: number;
  block?: TimeWindow;
}

/** Interpreters are indices into `DayFile.interpreters`. */
export interface Pins {
  pinnedIn: number[];
  pinnedOut: number[];
  /** The blocks that the options pin. */
  blocks: NamedHire[];
}

/** Reads `ID` and `ID@08:30-12:00`, ascending. An id in another letter case counts where it names just one. */
export function findPartTimers(file: DayFile, entries: readonly string[], optionName: string): NamedHire[] {
  const found = new Map<number, NamedHire>();
  for (const named of entries.map((entry) => parseEntry(file, entry, optionName))) {
    const earlier = found.get(named.interpreter);
    if (earlier && JSON.stringify(earlier) !== JSON.stringify(named)) {
      throw new InputError(
        `${optionName}: ${file.interpreters[named.interpreter].id} is named twice; one person has one block`,
      );
    }
    found.set(named.interpreter, named);
  }
  return [...found.values()].sort((left, right) => left.interpreter - right.interpreter);
}

function parseEntry({ interpreters }: DayFile, entry: string, optionName: string): NamedHire {
  const findPerson = (input: string) => {
    const id = input.trim().normalize();
    const matches = interpreters.filter((interpreter) => interpreter.id.toLowerCase() === id.toLowerCase());
    return matches.length === 1 ? matches[0] : matches.find((interpreter) => interpreter.id === id);
  };
  // An id may itself hold an @.
  const separatorIndex = findPerson(entry) ? -1 : entry.lastIndexOf('@');
  const id = separatorIndex < 0 ? entry : entry.slice(0, separatorIndex);
  const person = findPerson(id);
  if (!person) throw new InputError(`${optionName}: no interpreter has the id ${JSON.stringify(id)}`);
  if (person.employment === 'full-time')
    throw new InputError(`${optionName}: ${person.id} is full-time and always works`);
  const interpreter = interpreters.indexOf(person);
  if (separatorIndex < 0) return { interpreter };
  if (person.payBy !== 'clock')
    throw new InputError(`${optionName}: ${person.id} is not paid by the clock, and takes no block`);
  const times = entry.slice(separatorIndex + 1).split(/\p{Pd}/u);
  if (times.length !== 2)
    throw new InputError(`${optionName}: ${entry}: expected a block such as ${person.id}@08:30-12:00`);
  return { interpreter, block: parse(timeWindow, { from: times[0], to: times[1] }, `${optionName}: ${entry}`) };
}

/** The options override the file. */
export function readPins(file: DayFile, { pinIn = [], pinOut = [] }: PlanOptions): Pins {
  const [namedIn, namedOut] = [findPartTimers(file, pinIn, 'pinned in'), findPartTimers(file, pinOut, 'pinned out')];
  const [indicesIn, indicesOut] = [namedIn, namedOut].map((named) => named.map(({ interpreter }) => interpreter));
  const conflictingIndex = indicesIn.find((index) => indicesOut.includes(index));
  if (conflictingIndex !== undefined)
    throw new InputError(`${file.interpreters[conflictingIndex].id} is pinned both in and out`);
  const blockPinnedOut = namedOut.find(({ block }) => block);
  if (blockPinnedOut)
    throw new InputError(
      `pinned out: ${file.interpreters[blockPinnedOut.interpreter].id} can only be pinned out for the whole day`,
    );
  const pins = file.interpreters.map((person, index) => {
    if (person.employment === 'full-time') return undefined;
    if (indicesIn.includes(index) || indicesOut.includes(index)) return indicesIn.includes(index) ? 'in' : 'out';
    return person.payBy === 'clock' && person.block ? 'in' : person.pin;
  });
  const listPinned = (side: string) => [...pins.keys()].filter((index) => pins[index] === side);
  return { pinnedIn: listPinned('in'), pinnedOut: listPinned('out'), blocks: namedIn.filter(({ block }) => block) };
}

/** Returns `problem` with each pin as a candidate's status and block. A booked block that has begun is pinned in too. */
export function applyPins(problem: PlanningProblem, { pinnedIn, pinnedOut, blocks }: Pins): PlanningProblem {
  const candidates = problem.candidates.map((original): HireCandidate => {
    const { interpreter, id, blocks: terms } = original;
    if (pinnedOut.includes(interpreter)) return { ...original, status: 'barred' };
    const hasBegun = (terms?.booked?.from ?? Infinity) < problem.start;
    if (!pinnedIn.includes(interpreter) && !hasBegun) return original;
    const named = blocks.find((hire) => hire.interpreter === interpreter);
    const hire = named && toHire(problem, named, 'pinned in');
    const pinnedTerms = terms && hire ? { ...terms, pinned: { from: hire.from, to: hire.to } } : terms;
    const candidate: HireCandidate = { ...original, status: 'required', blocks: pinnedTerms };
    if (listHireOptions(problem, candidate).length === 0)
      throw new InputError(`pinned in: ${id} has no block of the least length on offer`);
    return candidate;
  });
  return { ...problem, candidates };
}

/** Validates a named hire's block, which defaults to the pinned or booked one. */
export function toHire(problem: PlanningProblem, { interpreter, block }: NamedHire, optionName: string): Hire {
  const { id, blocks: terms } = problem.candidates[interpreter];
  if (!terms) return { interpreter, from: problem.start, to: problem.end };
  const interval = block ? toMinuteInterval(block) : (terms.pinned ?? terms.booked);
  if (!interval)
    throw new InputError(`${optionName}: ${id} is paid by the clock; give a block, such as ${id}@08:30-12:00`);
  if (isBlockAllowed(problem, terms, interval) || isBlockAllowed(problem, { ...terms, pinned: null }, interval))
    return { interpreter, from: interval.from, to: interval.to };
  throw new InputError(`${optionName}: ${id}@${formatInterval(interval)} ${describeViolation(terms, interval)}`);
}

const formatInterval = ({ from, to }: TimeInterval) => `${formatMinuteOfDay(from)}-${formatMinuteOfDay(to)}`;

function describeViolation({ step, minimum, maximum, within }: BlockTerms, { from, to }: TimeInterval): string {
  if (to - from < minimum) return `is shorter than the minimum of ${minimum} minutes`;
  if (to - from > maximum) return `is longer than the maximum of ${maximum} minutes`;
  if (!within.some((interval) => interval.from <= from && to <= interval.to))
    return `is not within the hours on offer: ${within.map(formatInterval).join(', ') || 'none'}`;
  return from % step !== 0 || to % step !== 0
    ? `does not begin and end on the grid of ${step} minutes`
    : 'changes hours that have passed';
}
