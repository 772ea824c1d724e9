let hasUserInput = true;
for (const type of ['pointerdown', 'keydown', 'wheel']) {
  addEventListener(type, () => (hasUserInput = true), { capture: true, passive: true });
}

/** Marks every request as unattended except the first after user input, so that polling does not extend the session. */
export function getActivityHeader(): Record<string, string> {
  const isAttended = hasUserInput;
  hasUserInput = false;
  return isAttended ? {} : { 'X-Unattended': 'true' };
}
