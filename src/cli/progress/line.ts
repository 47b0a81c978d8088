/** What the progress line is doing. Both threads write to the terminal, and take turns by this shared number. */
export const LINE = { off: 0, blank: 1, drawing: 2, shown: 3 } as const;

export const ERASE_LINE = '\r\u001b[K';

/** A run that ends sooner shows no progress. */
export const QUIET_SECONDS = 0.7;
