import { createDay, createForecast, createFullTimer, createPartTimer } from '../testing/day-samples.js';
import { assignWholeDay, dispatch } from './dispatch.js';

const NINE = 540;
const emergency = (more = {}) => ({ id: 'E', class: 'emergency', language: 'es', at: NINE, ...more });
const booking = (id, at, more = {}) => ({ id, class: 'outpatient', language: 'es', at, ...more });
const busy = (id, since, minutes) => ({ id, session: { since, class: 'outpatient', language: 'es', minutes } });
const pair = [createFullTimer('A', ['es']), createFullTimer('B', ['es'])];
const decide = (day, visits, state = {}) => dispatch(createDay(day), { now: NINE, visits, ...state }).visits;
const chosen = (...parameters) => decide(...parameters).map(({ interpreter }) => interpreter);

describe('dispatch', () => {
  it('keeps the only Somali speaker free', () => {
    const day = {
      interpreters: [createFullTimer('both', ['es', 'so']), createPartTimer('spanish', ['es'])],
      forecast: createForecast({ so: 0.4 }),
    };
    expect(decide(day, [emergency()])).toEqual([
      { visit: 'E', mode: 'on-site', interpreter: 'spanish', start: NINE, setOff: NINE, startNow: true },
    ]);
  });

  it('uses hours that are already paid for', () => {
    const interpreters = [{ id: 'A', workedMinutes: 470 }];
    expect(chosen({ interpreters: [pair[0], createPartTimer('P', ['es'])] }, [emergency()], { interpreters })).toEqual([
      'P',
    ]);
  });

  it('holds a booking for a cheaper interpreter for at most 30 minutes, and never an emergency', () => {
    const interpreters = [pair[0], createFullTimer('costly', ['es'], { regularMinutes: 0, overtimePerHour: 120 })];
    const chooseWhenFreeIn = (minutes, visit) =>
      chosen({ interpreters }, [visit], { interpreters: [busy('A', NINE, minutes)] })[0];
    expect([20, 40].map((minutes) => chooseWhenFreeIn(minutes, booking('O', NINE)))).toEqual(['A', 'costly']);
    expect(chooseWhenFreeIn(10, emergency())).toBe('costly');
  });

  it('saves included minutes for later when regular hours would otherwise go unused', () => {
    const interpreters = [createPartTimer('P', ['es']), pair[0]];
    const day = { interpreters, forecast: createForecast({ es: 0.5 }) };
    expect(chosen(day, [booking('O', NINE, { minutes: 150 })])).toEqual(['A']);
  });

  it('gives the seats of a team to different interpreters', () => {
    const seats = ['1', '2'].map((id) => booking(id, NINE, { teamId: 'surgery', minutes: 10 }));
    const state = { interpreters: [busy('B', NINE, 100)] };
    expect(chosen({ interpreters: pair }, seats, state).toSorted()).toEqual(['A', 'B']);
    expect(chosen({ interpreters: [pair[0]] }, seats)).toEqual(['A', null]);
  });

  it('plans a limited queue, and sends the rest to the vendor', () => {
    const visits = Array.from({ length: 15 }, (_, index) => booking(`O${index}`, NINE, { minutes: 1 }));
    const modes = decide({ interpreters: [pair[0]], remote: { pricePerMinute: 500 } }, visits).map(({ mode }) => mode);
    expect(modes).toEqual([...Array(12).fill('on-site'), ...Array(3).fill('remote')]);
  });

  it('serves the emergency first and says when the other can start', () => {
    const day = createDay({ interpreters: [pair[0]] });
    const { visits, reviewAt } = dispatch(day, {
      now: NINE,
      visits: [booking('O', NINE - 10), emergency({ minutes: 45 })],
    });
    expect(visits).toMatchObject([
      { start: NINE + 45, startNow: false },
      { start: NINE, startNow: true },
    ]);
    expect(reviewAt).toBe(NINE + 5);
  });

  it('never gives a visit to someone in a session, even one that has overrun', () => {
    const [decision] = decide({ interpreters: [pair[0]] }, [emergency()], { interpreters: [busy('A', 480, 30)] });
    expect(decision).toMatchObject({ interpreter: 'A', startNow: false, start: NINE + 20 });
  });

  it('keeps an announcement unless a change gains enough', () => {
    const visit = booking('O', NINE, { announced: 'B' });
    expect(chosen({ interpreters: pair }, [visit])).toEqual(['B']);
    expect(chosen({ interpreters: pair }, [visit], { interpreters: [busy('B', 535, 7)] })).toEqual(['B']);
    expect(chosen({ interpreters: pair }, [visit], { interpreters: [busy('B', 535, 120)] })).toEqual(['A']);
  });

  it('spares an interpreter who is announced for a visit soon, or at the same minute', () => {
    expect(chosen({ interpreters: pair }, [emergency(), booking('O', NINE + 20, { announced: 'A' })])).toEqual([
      'B',
      'A',
    ]);
    expect(chosen({ interpreters: pair }, [booking('N', 600), booking('O', 600, { announced: 'A' })])).toEqual([
      'B',
      'A',
    ]);
  });

  it('honours continuity, declines, requirements and a lock', () => {
    const interpreters = [...pair, createFullTimer('C', ['es'], { gender: 'female' }), createFullTimer('D', ['so'])];
    const choose = (more) => chosen({ interpreters }, [emergency(more)])[0];
    expect(choose({ previousInterpreter: 'B' })).toBe('B');
    expect(choose({ declinedBy: ['A', 'C'] })).toBe('B');
    expect(choose({ requires: { gender: 'female' } })).toBe('C');
    expect(choose({ announced: 'D', locked: true })).toBe('D');
    expect(choose({ announced: 'gone', locked: true })).toBe('A');
  });

  it('falls back to phone or video when nobody can come in time, and outside on-site hours', () => {
    const day = {
      interpreters: [pair[0]],
      remote: { pricePerMinute: 1.4 },
      serviceTargets: { emergency: { share: 0.95, withinMinutes: 20 } },
    };
    const modeWhenFreeIn = (minutes, more) =>
      decide(day, [emergency(more)], { interpreters: [busy('A', NINE, minutes)] })[0].mode;
    expect([modeWhenFreeIn(15), modeWhenFreeIn(40), modeWhenFreeIn(40, { inPersonOnly: true })]).toEqual([
      'on-site',
      'remote',
      'on-site',
    ]);
    for (const now of [120, 1300])
      expect(decide(day, [emergency({ at: now })], { now })[0]).toMatchObject({ mode: 'remote', startNow: true });
    expect(decide({ interpreters: pair }, [emergency({ at: 1300 })], { now: 1300 })[0].mode).toBe('none');
  });

  it('gives a provisional schedule without overlaps, which stands once it is announced', () => {
    const visits = [540, 560, 570, 700, 720].map((at) => booking(`O${at}`, at, { minutes: 60 }));
    const schedule = decide({ interpreters: pair }, visits, { now: 0 });
    expect(schedule.map(({ start }) => start)).toEqual([540, 560, 600, 700, 720]);
    expect(schedule[2].interpreter).toBe(schedule[0].interpreter);
    const announced = visits.map((visit, index) => ({ ...visit, announced: schedule[index].interpreter }));
    expect(decide({ interpreters: pair }, announced.toReversed(), { now: 0 }).toReversed()).toEqual(schedule);
  });
});

describe('assignWholeDay', () => {
  it('spares the only holder of a credential that another patient requires', () => {
    const interpreters = [createFullTimer('A', ['es'], { credentials: ['CMI'] }), pair[1]];
    const others = [{ id: 'O', language: 'es', requires: { credential: 'CMI' } }];
    expect(assignWholeDay(interpreters, createDay().horizon, [{ id: 'I', language: 'es' }], others)).toEqual(['B']);
  });

  it('is a matching, full-timers first', () => {
    const interpreters = [
      createPartTimer('P', ['es']),
      createFullTimer('A', ['es', 'so']),
      createFullTimer('B', ['es', 'ru', 'vi']),
    ];
    const patients = ['es', 'so', 'hmn'].map((language) => ({ id: language, language }));
    expect(assignWholeDay(interpreters, createDay().horizon, patients)).toEqual(['B', 'A', null]);
  });
});
