import type { InterpreterRequirement } from '#clinical';
import type { CoordinatorQuestion, EncounterRecord } from './state.types.js';

interface Requirement {
  language: string | null;
  interpreter: InterpreterRequirement;
  languageInReview: boolean;
  question?: CoordinatorQuestion;
}

/**
 * Applies an order's free text, its open question and the coordinator's answer to `requirement`. A proposal or an
 * as-needed order books nobody until it is confirmed.
 */
export function reviewOrder(order: EncounterRecord, requirement: Requirement): Requirement {
  if (!order.isOrder) return requirement;
  const notedLanguage = order.appointment?.notedLanguage?.[0] ?? null;
  const isLanguageKnown = requirement.language !== null || !requirement.languageInReview;
  const hasConflict = notedLanguage !== null && isLanguageKnown && notedLanguage !== requirement.language;
  const question = order.appointment?.orderQuestion?.[0] ?? (hasConflict ? 'language' : undefined);
  // English is often the default for a patient whom the note describes better.
  const language = requirement.language ?? notedLanguage;
  if (question && order.answer?.question === question) {
    const isDeclined = order.answer.language === 'en';
    return {
      language: isDeclined ? language : order.answer.language,
      interpreter: isDeclined ? 'not-needed' : 'needed',
      languageInReview: false,
    };
  }
  if (question === 'proposal' || question === 'as-needed')
    return { language, interpreter: 'unknown', languageInReview: false, question };
  return {
    ...requirement,
    language,
    languageInReview: requirement.languageInReview && language === null,
    question: question ?? requirement.question,
  };
}
