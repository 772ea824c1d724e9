import type { EncounterSummary } from '#tables/ingest';
import type { InterpreterRequest } from './state.types.js';

export function summarizeRequest(request: InterpreterRequest): EncounterSummary {
  const { status, language, interpreter, start, location, expired, enteredBy } = request;
  // An outpatient encounter usually ends by timeout, and is not marked `expired`.
  const end = expired || request.class === 'outpatient' ? null : request.end;
  return {
    class: request.class,
    status,
    language,
    interpreter,
    start,
    end,
    location,
    isManual: !!enteredBy,
  };
}
