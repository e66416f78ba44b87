/** One monitored EAS source: its first input that has sound, decoded as it plays. */
import type { MonitorConfig, MonitorInputConfig } from '../../config/eas.js';
import type { MonitorEvent } from '../../contracts/heard.js';
import { type Cancel, type Clock, every, SECOND_MS } from '../../core/time/clock.js';
import { mono16, PcmDecoder, toSigned16 } from '../../dsp/pcm.js';
import { recordAlsa } from '../../links/alsa.js';
import type { Link, LinkHandlers } from '../../links/link.js';
import { streamProgram } from '../../links/program.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';
import { BROADCAST_FM, FmDemodulator, hasCarrier, WEATHER_RADIO_FM } from '../fm/demodulator.js';
import { ProgrammeAudio } from '../fm/programme-audio.js';
import { openTuner, type Tuner } from '../tuners/tuner.js';
import { SameDecoder } from './decoder.js';

const SILENCE_DB = -50;
const STREAM_STALL_MS = 15_000;
/** Above the FM broadcast band, a frequency is weather radio's narrow FM. */
const BROADCAST_TOP_MHZ = 108;
/** How long after each event a message may still be under way. */
const UNDER_WAY_MS = { burst: 15_000, header: 160_000, end: 0 };

/** One of a source's alternatives, and whether it has sound. */
class MonitorInput {
  problem: string | undefined;
  levelDb = -120;
  readonly #link: Link;
  #soundMs: number;
  #decode: ((chunk: Buffer) => Float32Array) | undefined;
  #tuner: Tuner | undefined;
  #radio: FmDemodulator | undefined;
  #power = { sum: 0, count: 0 };

  constructor(
    private readonly settings: MonitorInputConfig,
    private readonly clock: Clock,
    onAudio: (audio: Float32Array) => void,
  ) {
    this.#soundMs = clock.monotonicMs();
    this.#link = this.#open({
      data: (chunk) => {
        const audio = (this.#decode ??= this.#decoder())(chunk);
        for (const sample of audio) this.#power.sum += sample * sample;
        this.#power.count += audio.length;
        onAudio(audio);
      },
      state: (problem) => {
        this.problem = problem;
        if (problem) this.#decode = this.#radio = undefined;
      },
    });
  }

  /** Why it is of no use now, if it is not. With no carrier, FM gives loud noise, which is silence all the same. */
  review(silenceSeconds: number): string | undefined {
    const nowMs = this.clock.monotonicMs();
    const noCarrier = this.#radio && !hasCarrier(this.#radio.takeLevels());
    this.levelDb = Math.round(10 * Math.log10(this.#power.sum / (this.#power.count || 1) + 1e-12));
    this.#power = { sum: 0, count: 0 };
    if (this.levelDb > SILENCE_DB && !noCarrier) this.#soundMs = nowMs;
    const silent = nowMs - this.#soundMs > silenceSeconds * SECOND_MS;
    return this.problem ?? (silent ? `${noCarrier ? 'no carrier' : 'silent'} for over ${silenceSeconds} s` : undefined);
  }

  close(): void {
    this.#link.close();
  }

  #open(handlers: LinkHandlers): Link {
    const { settings, clock } = this;
    if (settings.type === 'sound-card')
      return recordAlsa(
        clock,
        { device: settings.device, rateHz: AUDIO_RATE_HZ, channels: 1, flags: ['-F', '50000'] },
        handlers,
      );
    if (settings.type !== 'stream')
      return (this.#tuner = openTuner(clock, settings, settings.frequencyMhz * 1e6, handlers));
    // The list keeps a playlist from pointing ffmpeg at local files.
    const input = ['-protocol_whitelist', 'http,https,tcp,tls,crypto', '-probesize', '32768', '-i', settings.url];
    const command = [
      'ffmpeg',
      '-nostdin',
      '-loglevel',
      'error',
      ...input,
      '-f',
      's16le',
      '-ac',
      '1',
      '-ar',
      String(AUDIO_RATE_HZ),
      '-flush_packets',
      '1',
      '-',
    ];
    return streamProgram(clock, () => command, handlers, STREAM_STALL_MS);
  }

  #decoder(): (chunk: Buffer) => Float32Array {
    const { settings } = this;
    if (!('frequencyMhz' in settings)) {
      const pcm = new PcmDecoder(mono16(AUDIO_RATE_HZ));
      return (chunk) => pcm.decode(chunk);
    }
    const mode = settings.frequencyMhz > BROADCAST_TOP_MHZ ? WEATHER_RADIO_FM : BROADCAST_FM;
    const radio = (this.#radio = new FmDemodulator(this.#tuner!.format(), mode));
    const audio = new ProgrammeAudio(radio.rateHz);
    return (chunk) => audio.process(radio.process(chunk));
  }
}

export class AudioMonitor {
  readonly #decoder = new SameDecoder(AUDIO_RATE_HZ);
  /** The input in use and those before it, which stay open so that the monitor returns to them when they recover. */
  readonly #inputs: MonitorInput[] = [];
  #active = 0;
  #samples = 0;
  #underWayUntilMs = 0;
  readonly #stop: Cancel;

  constructor(
    private readonly settings: MonitorConfig,
    private readonly clock: Clock,
    private readonly emit: (event: MonitorEvent) => void,
  ) {
    this.#openNext();
    this.#stop = every(clock, SECOND_MS, () => this.#review());
  }

  close(): void {
    this.#stop();
    this.#inputs.forEach((input) => input.close());
  }

  #openNext(): void {
    const index = this.#inputs.length;
    const onAudio = (audio: Float32Array) => index === this.#active && this.#hear(audio);
    this.#inputs.push(new MonitorInput(this.settings.inputs[index]!, this.clock, onAudio));
    this.#active = index;
  }

  /** Events are timed from the start of their own samples, since either end of this stream may be restarted alone. */
  #hear(audio: Float32Array): void {
    const startSeconds = this.#samples / AUDIO_RATE_HZ;
    this.#samples += audio.length;
    const events = this.#decoder.push(audio).map((event) => ({ ...event, seconds: event.seconds - startSeconds }));
    for (const { type } of events) {
      const untilMs = this.clock.monotonicMs() + UNDER_WAY_MS[type];
      this.#underWayUntilMs = type === 'end' ? 0 : Math.max(this.#underWayUntilMs, untilMs);
    }
    this.emit({ type: 'audio', monitor: this.settings.name, samples: toSigned16(audio), events });
  }

  #review(): void {
    const { name, inputs, silenceSeconds } = this.settings;
    const problems = this.#inputs.map((input) => input.review(silenceSeconds));
    // Inputs lag by different times, so going back to a better one in the middle of a message could lose it.
    const stay = this.clock.monotonicMs() < this.#underWayUntilMs && !problems[this.#active];
    const usable = stay ? this.#active : problems.indexOf(undefined);
    const untried = usable < 0 && this.#inputs.length < inputs.length;
    // With every input faulty it stays on one that is merely silent, since an alert may yet break the silence.
    this.#active =
      usable >= 0
        ? usable
        : Math.max(
            0,
            this.#inputs.findIndex((input) => !input.problem),
          );
    if (usable >= 0) this.#inputs.splice(usable + 1).forEach((input) => input.close());
    const state = {
      monitor: name,
      input: this.#active,
      levelDb: this.#inputs[this.#active]!.levelDb,
      problems: problems
        .slice(0, usable < 0 ? undefined : usable)
        .map((problem) => problem ?? 'back after this message'),
    };
    if (untried) this.#openNext();
    else this.emit({ type: 'state', ...state, working: usable >= 0 });
  }
}
