import { matchCalls } from './call-matcher.js';

const createSession = (time: string | null, minutes: number | null, fields = {}) => ({
  ...{ date: '2027-01-11', startedAt: time ? new Date(`2027-01-11T${time}Z`) : null },
  ...{ minutes, language: 'es', mode: 'phone' as const, ...fields },
});
const listPairs = (calls, sessions) =>
  matchCalls(calls, sessions).map(({ call, session, isTimed }) => [
    calls.indexOf(call),
    sessions.indexOf(session),
    isTimed,
  ]);

test.each([
  ['a close start', createSession('10:14', 30), [[0, 0, true]]],
  ['no stated mode', createSession('10:00', 8, { mode: null }), [[0, 0, true]]],
  ['a rounded start and an equal length', createSession('10:30', 8), [[0, 0, false]]],
  ['only a date and an equal length', createSession(null, 8.4), [[0, 0, false]]],
  ['only a date and another length', createSession(null, 20), []],
  ['a distant start', createSession('10:16', 30), []],
  ['another language', createSession('10:00', 8, { language: 'so' }), []],
  ['an interpreter in person', createSession('10:00', 8, { mode: 'in-person' }), []],
])('a call against a session with %s', (_name, session, expected) => {
  expect(listPairs([createSession('10:00', 8)], [session])).toEqual(expected);
});

test('a session takes only its closest call, also across midnight', () => {
  const session = createSession('23:58', 8);
  const nextDay = { date: '2027-01-12', startedAt: new Date('2027-01-12T00:00Z') };
  expect(listPairs([createSession('23:50', 8), createSession(null, 8, nextDay)], [session])).toEqual([[1, 0, true]]);
});

test('clock skew leaves no call of a series unmatched', () => {
  const createSeries = (times: string[]) => times.map((time) => createSession(time, null));
  expect(listPairs(createSeries(['10:10', '10:22', '10:34']), createSeries(['10:00', '10:12', '10:24']))).toEqual([
    [0, 0, true],
    [1, 1, true],
    [2, 2, true],
  ]);
});
