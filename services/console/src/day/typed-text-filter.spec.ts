import { TypedTextFilter } from './typed-text-filter.js';

const createFilter = () => new TypedTextFilter(['Whitman Pavilion', 'NORTH 100234']);

it.each(['ED room 5', '4W-12B', '4West, bed 2', 'L&D triage', 'whitman pavilion (3rd floor)', 'X-ray', 'NORTH 100234'])(
  'keeps %j',
  (text) => expect(createFilter().filterText(text)).toBe(text),
);

it.each([
  ['Maria Lopez, ED room 5', 'ED room 5'],
  ['Room 12 (Mrs. Nguyễn)', 'Room 12'],
  ['bed 2/Li', 'bed 2'],
  ['Lopez4 ICU', 'ICU'],
  ['ED 4 王伟', 'ED 4'],
  ['ED 4 MRN: 1001 00123456 3/4/1961', 'ED 4'],
  ['Abdi', null],
])('reduces %j to %j', (text, expected) => expect(createFilter().filterText(text)).toBe(expected));

it('keeps a phone number, and reports what it omits', () => {
  const filter = createFilter();
  expect(filter.filterPhone('612-555-0100 x12 Maria')).toBe('612-555-0100 x12');
  expect(filter.omittedWords).toEqual(['Maria']);
});
