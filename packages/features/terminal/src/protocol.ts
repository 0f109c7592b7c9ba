// /ws-terminal carries bytes both ways. How the server closes it says what has become of the shell.

export const CLOSE_CODES = { exited: 1000, tooMuchInput: 1009, notStarted: 1011, sessionEnded: 4401 } as const;

export type Ending = keyof typeof CLOSE_CODES;

export const MOST_COLUMNS = 1000;
export const MOST_ROWS = 500;
