import { InputError } from '../input-error.js';

/** The largest real alerts embed two minutes of MP3 in each of two languages: about 2.6 MB. */
export const MAX_ALERT_BYTES = 5_000_000;
/** For a reply or a file that holds many. All of the country's alerts in a busy hour come to about 5 MB. */
export const MAX_FEED_BYTES = 20_000_000;
/** A CAP alert is five elements deep, and eight with a signature inside a feed. */
export const MAX_DEPTH = 64;
/** A nationwide list of counties has about 10,000. The limit bounds the parser's memory. */
export const MAX_ELEMENTS = 100_000;

export function tooLarge(limitBytes = MAX_ALERT_BYTES): InputError {
  return new InputError(`the document is too large: over ${limitBytes / 1e6} MB`);
}

export function tooDeep(): InputError {
  return new InputError(`the document is nested more than ${MAX_DEPTH} deep`);
}
