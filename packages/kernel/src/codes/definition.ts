/** Codes of one area, each with its HTTP status and a title that is safe to show to anyone. */
export type CodeTable = Record<string, readonly [status: number, title: string]>;
