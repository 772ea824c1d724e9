import { assignLanes, createTimeScale } from './time-scale';

// India's clocks are half an hour off whole hours of UTC.
const toInstant = (time: string) => new Date(`2027-01-11T${time}:00+05:30`).toISOString();
const createSession = (from: string, to: string, status = 'assigned') => ({
  startsAt: toInstant(from),
  endsAt: toInstant(to),
  status,
});
const createBoard = (...assignments: object[]) =>
  ({ opensAt: toInstant('08:00'), closesAt: toInstant('12:00'), assignments, interpreters: [] }) as never;

test('the scale runs in local hours, and widens for a session that ends after closing', () => {
  const scale = createTimeScale(createBoard(createSession('11:00', '12:20')), false);
  expect(scale.hours).toEqual(['08:00', '09:00', '10:00', '11:00', '12:00'].map((time) => Date.parse(toInstant(time))));
  expect(scale.getPosition(toInstant('09:00'), toInstant('10:30'))).toEqual({ left: '20%', width: '30%' });
  expect(scale.getPosition(toInstant('07:00'), toInstant('09:00'))).toEqual({ left: '0%', width: '20%' });
});

test('a finished night session is shown on request, and one that is under way always', () => {
  const isNightVisible = (status: string, wholeDay: boolean) =>
    createTimeScale(createBoard(createSession('02:10', '03:00', status)), wholeDay).isVisible(
      toInstant('02:10'),
      toInstant('03:00'),
    );
  expect([
    isNightVisible('completed', false),
    isNightVisible('completed', true),
    isNightVisible('started', false),
  ]).toEqual([false, true, true]);
});

test('sessions share a lane only if they do not overlap', () => {
  const { placed, lanes } = assignLanes([
    createSession('08:00', '09:00'),
    createSession('08:30', '10:00'),
    createSession('09:00', '09:00'),
    createSession('09:00', '09:30'),
  ] as never);
  expect([placed.map(({ lane }) => lane), lanes]).toEqual([[0, 1, 0, 2], 3]);
});
