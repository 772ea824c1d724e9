import { buildAssignmentEvent, buildScheduleEvent } from '../testing/event-builders.js';
import { getQuietHoursDeferral } from './quiet-hours.js';

const NIGHT = { from: '21:00', to: '06:00' };
const buildScheduleContent = (changes = {}) => ({
  type: 'schedule',
  formerShifts: [],
  data: buildScheduleEvent(changes),
});
const buildAssignmentContent = (changes = {}) => ({ type: 'assignment', data: buildAssignmentEvent(changes) });
const afterClockChange = buildScheduleContent({
  shifts: [{ from: '2027-03-14T13:00:00Z', to: '2027-03-14T21:00:00Z' }],
});

it.each([
  ['before they begin', buildScheduleContent(), NIGHT, '2027-01-11T20:59-06:00', null],
  ['before midnight', buildScheduleContent(), NIGHT, '2027-01-11T21:00-06:00', '2027-01-12T06:00-06:00'],
  ['after midnight', buildAssignmentContent(), NIGHT, '2027-01-12T05:59-06:00', '2027-01-12T06:00-06:00'],
  ['as they end', buildScheduleContent(), NIGHT, '2027-01-12T06:00-06:00', null],
  [
    'within one day',
    buildScheduleContent(),
    { from: '18:00', to: '24:00' },
    '2027-01-11T19:00-06:00',
    '2027-01-12T00:00-06:00',
  ],
  ['through a clock change', afterClockChange, NIGHT, '2027-03-13T22:00-06:00', '2027-03-14T06:00-05:00'],
  [
    'when the shift starts as they end',
    buildScheduleContent(),
    { from: '21:00', to: '07:30' },
    '2027-01-11T22:00-06:00',
    null,
  ],
  ['when the shift is called off', buildScheduleContent({ shifts: [] }), NIGHT, '2027-01-11T22:00-06:00', null],
  ['for an emergency', buildAssignmentContent({ class: 'emergency' }), NIGHT, '2027-01-12T03:00-06:00', null],
])('quiet hours %s', (_case, content, quiet, now, expected) => {
  expect(getQuietHoursDeferral(content, quiet, new Date(now), 'America/Chicago')).toEqual(
    expected && new Date(expected),
  );
});
