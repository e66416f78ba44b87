/** Frames into readings, each counted once however many repeaters and strings bring it. */
import { InputError } from '../input-error.js';
import { type Pdu, PORT, readPdu, type Report, timeInHalfDay } from './application.js';
import type { Frame, Stamp } from './frame.js';

export interface Reading extends Omit<Report, 'time'> {
  source: number;
  /** When it was measured, as well as is known. */
  timeMs?: number;
  test: boolean;
  /** It came in a radio frame with a block that could not be corrected. */
  uncorrectable: boolean;
  path: number[];
  destination?: number;
}

export interface LinkCounts {
  frames: number;
  readings: number;
  repeats: number;
  refused: number;
  blocks: number;
  correctedSymbols: number;
  uncorrectableBlocks: number;
  lastRefusal?: string;
}

/** A repeater waits for its slot in the TDMA frame. Legacy repeaters answer at once. */
const REPEAT_WITHIN_MS = { alert2: 120_000, legacy: 10_000 };
const REMEMBERED = 5000;

export function noCounts(): LinkCounts {
  return { frames: 0, readings: 0, repeats: 0, refused: 0, blocks: 0, correctedSymbols: 0, uncorrectableBlocks: 0 };
}

/** One may serve several links, so that what two receivers both hear counts once. */
export class Repeats {
  readonly #seen = new Map<string, { atMs: number; stamp?: number }>();

  /** Two that each have their sender's own time stamp are the same only if the stamps are. */
  has(key: string, atMs: number, withinMs: number, stamp?: number): boolean {
    const before = this.#seen.get(key);
    const stamped = before?.stamp !== undefined && stamp !== undefined;
    if (
      before &&
      (stamped ? before.stamp === stamp && atMs - before.atMs < 30 * withinMs : Math.abs(atMs - before.atMs) < withinMs)
    )
      return true;
    this.#seen.delete(key);
    this.#seen.set(key, { atMs, stamp });
    if (this.#seen.size > REMEMBERED) this.#seen.delete(this.#seen.keys().next().value!);
    return false;
  }
}

export class ReadingDecoder {
  /** The last radio frame, if it was damaged. The strings that follow it are its contents. */
  #damaged: { utcMs?: number } | undefined;

  constructor(
    readonly counts = noCounts(),
    private readonly repeats = new Repeats(),
  ) {}

  /** `nowMs` stands in for a decoder's time that is missing or not locked. Without it, any time is better than none. */
  push(frame: Frame, nowMs?: number): Reading[] {
    const { counts } = this;
    try {
      if (frame.type === 'refused') throw new InputError(frame.cause);
      const readings = this.#read(frame, (stamp) => (stamp?.locked ? stamp.utcMs : (nowMs ?? stamp?.utcMs)));
      counts.frames++;
      counts.readings += readings.length;
      return readings;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      counts.refused++;
      counts.lastRefusal = error.message;
      return [];
    }
  }

  #read(frame: Frame, timeOf: (stamp?: Stamp) => number | undefined): Reading[] {
    const { counts } = this;
    if (frame.type === 'airlink') {
      const bad = frame.blocks.filter(({ corrected }) => corrected < 0).length;
      counts.blocks += frame.blocks.length;
      counts.uncorrectableBlocks += bad;
      counts.correctedSymbols += frame.blocks.reduce((sum, { corrected }) => sum + Math.max(0, corrected), 0);
      this.#damaged = bad > 0 ? { utcMs: frame.stamp?.utcMs } : undefined;
    }
    if (frame.type === 'legacy') {
      const { source, path } = frame;
      const readings = frame.messages.map(({ id, value, stamp, offsetSeconds = 0 }): Reading => {
        const timeMs = shifted(timeOf(stamp), offsetSeconds);
        return {
          source,
          sensor: id,
          value,
          report: 'legacy',
          timeMs,
          test: false,
          uncorrectable: this.#damaged !== undefined,
          path,
        };
      });
      return readings.filter((reading) => this.#isNewLegacy(reading));
    }
    if (frame.type !== 'mant' || frame.port > PORT.concentration) return [];

    if (this.#damaged?.utcMs !== frame.stamp?.utcMs) this.#damaged = undefined;
    const { source, destination, path, port } = frame;
    const [pdu, heardMs, uncorrectable] = [
      readPdu(port, frame.payload),
      timeOf(frame.stamp),
      this.#damaged !== undefined,
    ];
    // A damaged copy must not make a good one that follows look like a repeat.
    const key = `${source} ${port} ${pdu.id} ${pdu.test} ${uncorrectable} ${pdu.body.toString('base64')}`;
    if (this.#isRepeat(key, heardMs, REPEAT_WITHIN_MS.alert2, pdu.halfDaySeconds)) return [];
    return pdu.reports
      .map(({ time, ...report }) => ({
        source,
        ...report,
        timeMs: measuredMs(pdu, time, heardMs),
        test: pdu.test,
        uncorrectable,
        path,
        destination,
      }))
      .filter((reading) => reading.report !== 'legacy' || this.#isNewLegacy(reading));
  }

  #isNewLegacy({ sensor, value, timeMs, uncorrectable }: Reading): boolean {
    return !this.#isRepeat(`${sensor}=${value} ${uncorrectable}`, timeMs, REPEAT_WITHIN_MS.legacy);
  }

  #isRepeat(key: string, atMs: number | undefined, withinMs: number, stamp?: number): boolean {
    const repeat = this.repeats.has(key, atMs ?? 0, withinMs, stamp);
    this.counts.repeats += Number(repeat);
    return repeat;
  }
}

function shifted(utcMs: number | undefined, seconds: number): number | undefined {
  return utcMs === undefined ? undefined : utcMs + seconds * 1000;
}

function measuredMs(pdu: Pdu, time: Report['time'], heardMs: number | undefined): number | undefined {
  if (time && 'posixSeconds' in time) return time.posixSeconds * 1000;
  const seconds = time && 'halfDaySeconds' in time ? time.halfDaySeconds : pdu.halfDaySeconds;
  const sentMs = seconds === undefined || heardMs === undefined ? heardMs : timeInHalfDay(seconds, heardMs);
  return shifted(sentMs, time && 'secondsBefore' in time ? -time.secondsBefore : 0);
}
