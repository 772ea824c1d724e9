import { parseJson } from './json-parser.js';

it.each([
  ['{\r\n  "name": Garcia\r\n}', 'unexpected text at line 2, column 11'],
  ['{"name": "Garcia",}', 'expected a property name in double quotes at line 1, column 19'],
  ['{\n"name": "Garcia"\n"age": 4}', 'expected a comma at line 3, column 1'],
  ['{“name”: 1}', 'unexpected text at line 1, column 2; use straight double quotes'],
  ['{"name": "Garcia', 'unterminated string at line 1, column 10'],
  ['[1, 2', 'it ends too early at line 1, column 6'],
  ['// Garcia\n1', 'comments are not allowed at line 1, column 1'],
])('locates the syntax error in %j without quoting it', (text, message) => {
  expect(() => parseJson(text, 'in.json')).toThrow(`in.json: not valid JSON: ${message}`);
  expect(() => parseJson(text, 'in.json')).not.toThrow('Garcia');
});

it('rejects nesting past the limit', () => {
  expect(() => parseJson('['.repeat(100_000), 'in.json')).toThrow('nested more than 64 levels');
});
