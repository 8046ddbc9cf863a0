/** The command cannot go on, for a reason that the user can mend. It exits with 2. */
export class UsageError extends Error {}

/** The budget has ended, or the user has asked to stop. */
export class Stopped extends Error {}
