import { type JSONVisitor, printParseErrorCode, visit } from 'jsonc-parser';
import { InputError } from './input-error.js';

export const MAX_JSON_DEPTH = 64;

const SYNTAX_ERRORS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  PropertyNameExpected: 'expected a property name in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected a colon',
  CommaExpected: 'expected a comma',
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  InvalidCommentToken: 'comments are not allowed',
  UnexpectedEndOfNumber: 'incomplete number',
  UnexpectedEndOfString: 'unterminated string',
  InvalidUnicode: 'invalid Unicode escape in the string',
  InvalidEscapeCharacter: 'invalid backslash escape in the string',
  InvalidCharacter: 'control character in the string',
};

/** Parses JSON within the nesting limit. An error gives the line and column but never quotes the text. */
export function parseJson(text: string, sourceName: string): unknown {
  if (text.trim() === '') throw new InputError(`${sourceName}: the file is empty`);
  if (isNestedDeeperThan(MAX_JSON_DEPTH, text)) {
    throw new InputError(`${sourceName}: JSON is nested more than ${MAX_JSON_DEPTH} levels deep`);
  }
  try {
    return JSON.parse(text);
  } catch {
    throwSyntaxError(text, sourceName);
  }
}

function isNestedDeeperThan(limit: number, text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (inString) {
      if (character === '\\') index++;
      else if (character === '"') inString = false;
    } else if (character === '"') inString = true;
    else if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
    if (depth > limit) return true;
  }
  return false;
}

/** Describes the first syntax error. V8's own messages quote the text, which may identify a patient. */
function throwSyntaxError(text: string, sourceName: string): never {
  const onError: JSONVisitor['onError'] = (code, offset, _length, lineIndex, columnIndex) => {
    const cause = offset >= text.length ? 'it ends too early' : SYNTAX_ERRORS[printParseErrorCode(code)];
    const location = `line ${lineIndex + 1}, column ${columnIndex + 1}`;
    const hint = /[“”‘’']/.test(text.charAt(offset)) ? '; use straight double quotes' : '';
    throw new InputError(`${sourceName}: not valid JSON: ${cause ?? 'unexpected text'} at ${location}${hint}`);
  };
  visit(text, { onError }, { disallowComments: true });
  throw new InputError(`${sourceName}: not valid JSON`);
}
