/** ALERT FM's feed. A frame must pass two keys: its multicast group is joined, and its site.encoder is this station's. */
import type { GssConfig, Permission } from '../../config/rds.js';
import type { InputState } from '../../contracts/air.js';
import { type Cancel, every, MINUTE_MS } from '../../core/time/clock.js';
import { type Link, PerPeer } from '../../links/link.js';
import { listenUdp } from '../../links/udp.js';
import { SYSTEM_GROUP } from '../../protocol/gss/network.js';
import { START } from '../../protocol/uecp/frame.js';
import { type InputContext, InputHealth } from './input-port.js';
import { UecpSession } from './uecp-session.js';

const NAME = 'ALERT FM feed';
const ALLOWED: Permission[] = ['paging', 'clock', 'ecc'];

export class GssFeed {
  readonly #health: InputHealth;
  readonly #links: Link[];
  readonly #stopWatching: Cancel;

  constructor(settings: GssConfig, context: InputContext) {
    const { clock, encoder } = context;
    const addresses = settings.address ? [settings.address] : [...new Set([SYSTEM_GROUP, ...settings.groups])];
    const allow = settings.allow ?? (settings.address ? ['127.0.0.1', '::1'] : undefined);
    const health = (this.#health = new InputHealth(
      NAME,
      settings.address ?? `${addresses.length} multicast groups`,
      context,
    ));
    const problems = new Map<string, string | undefined>();
    let heartbeatMs = clock.monotonicMs();

    const review = () => {
      const [address, problem] = [...problems].find(([, text]) => text) ?? [];
      const silent =
        settings.silenceMinutes > 0 && clock.monotonicMs() - heartbeatMs > settings.silenceMinutes * MINUTE_MS;
      if (problem)
        health.setProblem(`cannot listen on ${address}: ${problem}`, 'Check gss.interface and the network cable.');
      else
        health.setProblem(
          silent ? `no heartbeat for over ${settings.silenceMinutes} minutes` : undefined,
          'Check that the satellite receiver has lock and passes port 5401 to this network.',
        );
    };

    const options = {
      sites: [settings.site],
      encoders: [settings.encoder],
      allowed: ALLOWED,
      replies: 'never' as const,
      addressCoding: settings.addressCoding,
    };
    this.#links = addresses.map((address, i) => {
      const sessions = new PerPeer(
        () =>
          new UecpSession(options, encoder, {
            reply: () => undefined,
            outcome: (code) => health.countFrame(code),
            accepted: (frame) => encoder.send({ type: 'forward', frame }),
            time: (utcMs) => clock.offer(utcMs, NAME),
          }),
      );
      return listenUdp(
        clock,
        { ...settings, address, allow },
        {
          data(chunk, peer) {
            // The heartbeat is addressed to nobody, so any frame on the system's own group counts as one.
            if (i === 0 && chunk[0] === START) heartbeatMs = clock.monotonicMs();
            sessions.of(peer).push(chunk);
          },
          refused: (sender) => health.refused(sender),
          state(problem) {
            problems.set(address, problem);
            review();
          },
        },
      );
    });
    this.#stopWatching = every(clock, 1000, review);
  }

  get state(): InputState {
    return this.#health.state;
  }

  stop(): void {
    this.#stopWatching();
    this.#links.forEach((link) => link.close());
    this.#health.setProblem(undefined, '');
  }
}
