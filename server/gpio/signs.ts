/** Serial displays. */
import type { SignConfig } from '../config/panel.js';
import { type Clock, every, MINUTE_MS, SECOND_MS } from '../core/time/clock.js';
import { openSerial } from '../links/serial.js';
import type { EventKind } from '../protocol/same/events.js';
import { plain } from './frame.js';

export interface SignMessage {
  kind: EventKind;
  headline: string;
  text: string;
}

const [SOH, STX, ETX, EOT, ESC, CLEAR, COLOUR] = ['\x01', '\x02', '\x03', '\x04', '\x1b', '\x0c', '\x1c'];
const SAGE_MAX_CHARACTERS = 2000;

/** 1 is the most severe. It is Sage's scale. */
const severityOf = (kind: EventKind) => (kind === 'test' ? 3 : kind === 'watch' || kind === 'statement' ? 2 : 1);

/** `repeats` is whether the same message may be sent again, for a display that has lost power meanwhile. */
const FORMATS = {
  /** The priority file, which overrides the sign's own messages until it is cleared. Red, amber or green, rotating. */
  alpha: {
    port: { baud: 4800, framing: '7E2' },
    repeats: true,
    write(message?: SignMessage) {
      const text = message
        ? `${ESC} a${COLOUR}${'132'[severityOf(message.kind) - 1]}${plain(message.headline).slice(0, 120)}`
        : '';
      return `\0\0\0\0\0${SOH}Z00${STX}A0${text}${EOT}`;
    },
  },
  noritake: {
    port: { baud: 38_400, framing: '8N1' },
    repeats: true,
    write: (message?: SignMessage) => `${ESC}@${CLEAR}${plain(message?.headline ?? '')}`,
  },
  /** Each message starts a crawl. */
  sage: {
    port: { baud: 9600, framing: '8N1' },
    repeats: false,
    write: (message?: SignMessage) =>
      message ? `${STX}${severityOf(message.kind)}${plain(message.text).slice(0, SAGE_MAX_CHARACTERS)}${ETX}` : '',
  },
} as const;

export interface SignHandlers {
  state(problem: string | undefined): void;
  message(): SignMessage | undefined;
}

export interface Sign {
  /** Shows a test message for a while, unless an alert needs the sign. Returns false if its port is not open. */
  test(): boolean;
  stop(): void;
}

const TEST: SignMessage = {
  kind: 'test',
  headline: 'Sign test. No emergency.',
  text: 'This is a test of the sign. There is no emergency.',
};
export const SIGN_TEST_MS = 10 * SECOND_MS;

export function openSign(clock: Clock, settings: SignConfig, handlers: SignHandlers): Sign {
  const { port, repeats, write } = FORMATS[settings.format];
  let sent: { bytes: string; atMs: number } | undefined;
  let [isOpen, testUntilMs] = [false, 0];
  const link = openSerial(
    clock,
    { ...port, path: settings.path, baud: settings.baud ?? port.baud },
    {
      data: () => undefined,
      state(problem) {
        if (repeats) sent = undefined;
        isOpen = problem === undefined;
        handlers.state(problem);
      },
    },
  );
  const stopSending = every(clock, SECOND_MS, () => {
    const atMs = clock.monotonicMs();
    const bytes = write(handlers.message() ?? (atMs < testUntilMs ? TEST : undefined));
    if (bytes === sent?.bytes && !(repeats && atMs - sent.atMs > MINUTE_MS)) return;
    if (link.send(Buffer.from(bytes, 'latin1'))) sent = { bytes, atMs };
  });
  return {
    test() {
      if (isOpen) testUntilMs = clock.monotonicMs() + SIGN_TEST_MS;
      return isOpen;
    },
    stop() {
      stopSending();
      link.close();
    },
  };
}
