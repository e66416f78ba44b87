/** One step of spelling out. Its pattern must take linear time, since a sender chooses the text. */
export type Rule = [pattern: RegExp, replacement: string | ((match: string, ...groups: string[]) => string)];
