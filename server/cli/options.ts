import { type Problem, findDoubts } from '../config/consistency.js';
import { describeProblem, loadConfig } from '../config/load.js';
import type { Config } from '../config/schema.js';
import { parseTime } from '../protocol/cap/time.js';
import { messageOf } from '../protocol/input-error.js';
import { note, UsageError } from './failure.js';

/** Loads the configuration, and mentions what is doubtful in it. */
export function configFrom(file: string | undefined): Config {
  const config = loadConfig(file);
  findDoubts(config).forEach((doubt: Problem) => note(`warning: ${describeProblem(doubt)}`));
  return config;
}

export function timeFrom(text: string): number {
  try {
    return parseTime(text, '--now');
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

export function nowFrom(text: string | undefined): number | 'sent' {
  return text === undefined ? Date.now() : text.toLowerCase() === 'sent' ? 'sent' : timeFrom(text);
}
