import { formatPatientLocation } from './patient-location.js';

it.each([
  [{ location: '4W 401 A' }, '4W 401 A'],
  [{ location: '4W 401 A NORTH' }, '4W 401 A NORTH'],
  [{ location: '4 West' }, '4 West, room 401, bed A'],
  [{ location: '4W 401 A', place: 'Main building' }, 'Main building, 4W, room 401, bed A'],
])('formats %j with the room and bed once', (fields, expected) => {
  expect(formatPatientLocation({ unit: '4W', room: '401', bed: 'A', ...fields })).toBe(expected);
});
