import { getAlertPage } from './alert-page.js';

test.each([
  ['plan-held:2027-01-12', 'tomorrow?date=2027-01-12'],
  ['team-changed:2027-01-12:v3', 'tomorrow?date=2027-01-12'],
  ['uncovered:0b6f', 'today'],
  ['credential-expiration:2027-03-01', 'roster'],
  ['text-lost:interpreter:ana:2027-01-12', 'deliveries'],
  ['feed-silent:default', 'alerts'],
])('the alert %s is handled on the page %s', (key, expected) => {
  expect(getAlertPage(key)).toBe(expected);
});
