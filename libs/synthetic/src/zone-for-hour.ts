/** Returns a zone whose current local hour is `hour`, to give a process on the system clock a known time of day. */
export function findZoneWithLocalHour(hour: number): string {
  const hoursAhead = ((hour - new Date().getUTCHours() + 36) % 24) - 12;
  // The Etc zones have their signs reversed.
  return `Etc/GMT${hoursAhead > 0 ? '-' : '+'}${Math.abs(hoursAhead)}`;
}
