import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { type EventData, CommandRejectedError } from '#events';
import { emailSchema, genderSchema, nameSchema, phoneSchema } from '#reference';
import {
  isOver,
  isWorking,
  type HireCandidate,
  type OrderContext,
  canInterpret,
  canUndoAcceptance,
  createSubstituteFinder,
  explainIneligibleSubstitute,
  explainUnmetRequirement,
  findLostLines,
  findOriginalLine,
  isSubstituted,
} from '#staffing';
import type { OrderLine } from '#tables/optimizer';

export type LineAnswer = EventData<'hire.answered'>['answers'][number];

/** What an answer does to its line. */
export interface AnswerEffect {
  changes: Pick<OrderLine, 'status'> & Partial<OrderLine>;
  /** A substitute from the roster, who gets a replacement line. */
  standIn?: Pick<HireCandidate, 'interpreterId' | 'name' | 'languages' | 'agencyId'>;
  losesLanguage?: boolean;
}

const externalSubstituteSchema = z.object({
  name: nameSchema,
  email: emailSchema.nullable(),
  phone: phoneSchema.nullable(),
  gender: genderSchema.optional(),
  credentials: z.array(nameSchema).max(30).optional(),
});

/** Returns the effect of `answer` on `line`, or null if it repeats an earlier answer. Throws if it is not allowed. */
export function evaluateAnswer(
  answer: LineAnswer,
  line: OrderLine,
  context: OrderContext<OrderLine>,
): AnswerEffect | null {
  if (isRepeat(answer, line, context.hires)) return null;
  if (!isWorking(line)) throw createRejection(line, `it has been ${line.status}, which is final`);
  if (answer.answer === 'accept') return { changes: { status: 'accepted' } };
  if (isOver(line, context.now))
    throw createRejection(line, 'its shift is over, so who worked it can no longer change');
  if (answer.answer === 'decline') return { changes: { status: 'declined' } };

  if (answer.answer === 'undo-acceptance') {
    if (canUndoAcceptance(line, context.now))
      return { changes: { status: 'ordered', answeredAt: null, answeredBy: null } };
    throw createRejection(line, 'its shift has begun or it has a substitute, so decline it if nobody will come');
  }
  if (answer.answer === 'undo-substitution') return undoSubstitution(line, context);

  const { substitute } = answer;
  if (!substitute) throw createRejection(line, 'say who the substitute is');
  if ('interpreterId' in substitute) {
    const rosterSubstitute = createSubstituteFinder(context)(line).find(
      ({ interpreterId }) => interpreterId === substitute.interpreterId,
    );
    const person = context.roster.find(({ id }) => id === substitute.interpreterId);
    if (!rosterSubstitute) throw createRejection(line, explainIneligibleSubstitute(context, line, person));
    return {
      changes: { status: 'replaced' },
      standIn: rosterSubstitute,
      losesLanguage: !line.languages.every((code) => canInterpret(rosterSubstitute, code)),
    };
  }
  if (line.agencyId === null) throw createRejection(line, 'only an agency can send someone who is not on the roster');
  const parsedSubstitute = externalSubstituteSchema.safeParse(substitute);
  if (parsedSubstitute.success && !substitute.email && !substitute.phone)
    throw createRejection(line, 'give an email address or a mobile number for the interpreter');
  const unmet = parsedSubstitute.success && explainUnmetRequirement(context, line, parsedSubstitute.data);
  if (unmet) throw createRejection(line, unmet);
  if (parsedSubstitute.success) return { changes: { status: 'accepted', substitute: parsedSubstitute.data } };
  const [{ path, message }] = parsedSubstitute.error.issues;
  throw createRejection(line, `the substitute's ${String(path[0])} ${message}`);
}

function undoSubstitution(line: OrderLine, context: OrderContext<OrderLine>): AnswerEffect {
  const original = findOriginalLine(line, context.hires);
  const { interpreterId, interpreterName: name, languages, agencyId } = original;
  const isBusy = context.hires.some(
    (other) => other !== line && other.interpreterId === interpreterId && isWorking(other),
  );
  const restoredLine = { ...line, interpreterId, substitute: null };
  if (isBusy || findLostLines({ ...context, hires: [restoredLine] }).length > 0)
    throw createRejection(line, `${name} can no longer work these hours`);
  return interpreterId === line.interpreterId
    ? { changes: { status: 'accepted', substitute: null } }
    : { changes: { status: 'replaced' }, standIn: { interpreterId, name, languages, agencyId } };
}

function isRepeat({ answer, substitute }: LineAnswer, line: OrderLine, lines: readonly OrderLine[]): boolean {
  if (answer === 'undo-acceptance') return line.status === 'ordered' || line.status === 'timed-out';
  if (answer === 'undo-substitution') {
    const current = lines.find(({ replacesLineId }) => replacesLineId === line.id) ?? line;
    return isWorking(current) && !isSubstituted(current, lines);
  }
  if (answer !== 'substitute') return line.status === (answer === 'accept' ? 'accepted' : 'declined');
  if (!substitute) return false;
  if (!('interpreterId' in substitute))
    return line.status === 'accepted' && isDeepStrictEqual(line.substitute, substitute);
  return lines.some(
    (otherLine) => otherLine.replacesLineId === line.id && otherLine.interpreterId === substitute.interpreterId,
  );
}

function createRejection({ number }: OrderLine, cause: string): CommandRejectedError {
  return new CommandRejectedError(`Line ${number}: ${cause}.`);
}
