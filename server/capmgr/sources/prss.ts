/** The PRSS satellite feed: a stream of alerts and heartbeats, over UDP or TCP. */
import type { SourceConfig } from '../../config/alerts.js';
import type { SourceContext } from '../../contracts/source.js';
import { type Cancel, every, MINUTE_MS } from '../../core/time/clock.js';
import { type LinkHandlers, PerPeer } from '../../links/link.js';
import { connectTcp } from '../../links/tcp.js';
import { listenUdp } from '../../links/udp.js';
import { type Item, readDocument } from '../../protocol/cap/document.js';
import { DocumentSplitter, type Piece } from '../../protocol/cap/stream.js';

const PAUSE_MS = 500;
/** A document whose rest is this late is not coming. A new document ends it at once, so nothing waits on this. */
const UNFINISHED_MS = { 'prss-udp': 5000, 'prss-tcp': 60_000 };

interface Stream {
  splitter: DocumentSplitter;
  heardMs: number;
}

export function startPrss(
  config: Extract<SourceConfig, { type: 'prss-udp' | 'prss-tcp' }>,
  context: SourceContext,
): Cancel {
  const { clock, health } = context;
  const where = `${config.address}:${config.port}`;
  let contactMs = clock.monotonicMs();
  let open = false;

  /** Noise on the port is no sign of life. Only an alert or a heartbeat turns the light green. */
  function* read(piece: Piece): Generator<Item> {
    for (const item of piece.type === 'document' ? readDocument(piece.bytes) : [piece]) {
      if (item.type !== 'refused') contactMs = clock.monotonicMs();
      if (item.type !== 'refused' && open) health.contact(`Receiving from ${where}`);
      yield item;
    }
  }
  const deliver = (pieces: Piece[]) => pieces.forEach((piece) => void context.deliver(read(piece), piece.bytes.length));
  const streams = new PerPeer<Stream>(
    () => ({ splitter: new DocumentSplitter(), heardMs: 0 }),
    ({ splitter }) => deliver(splitter.end()),
  );

  const handlers: LinkHandlers = {
    data(chunk, peer) {
      const stream = streams.of(peer);
      stream.heardMs = clock.monotonicMs();
      deliver(stream.splitter.push(chunk));
    },
    closed: (peer) => streams.remove(peer),
    refused: (address) => health.note(`data from ${address} was dropped, because it is not in the allow list`),
    state(problem) {
      open = !problem;
      if (problem)
        health.fail(
          'red',
          `cannot open ${where}: ${problem}`,
          'Check the satellite receiver’s power and cable, and the address and port.',
        );
      else health.waiting(`Waiting for data on ${where}`);
    },
  };
  const link = config.type === 'prss-udp' ? listenUdp(clock, config, handlers) : connectTcp(clock, config, handlers);

  let restartedMs = -Infinity;
  const stopWatching = every(clock, PAUSE_MS, () => {
    const nowMs = clock.monotonicMs();
    for (const { splitter, heardMs } of streams.values()) {
      if (nowMs - heardMs > (splitter.midDocument ? UNFINISHED_MS[config.type] : PAUSE_MS)) deliver(splitter.end());
      else if (nowMs - heardMs > PAUSE_MS) deliver(splitter.rescue());
    }
    const limitMs = config.silenceMinutes * MINUTE_MS;
    if (!open || limitMs === 0 || nowMs - contactMs <= limitMs) return;
    // A connection can die with no sign at this end.
    if (config.type === 'prss-tcp' && nowMs - restartedMs > Math.max(limitMs, MINUTE_MS)) {
      restartedMs = nowMs;
      link.restart('it went silent');
    }
    const advice = 'Check that the satellite receiver has lock and routes the alert channel to this port.';
    health.fail('yellow', `no alert or heartbeat on ${where} for over ${config.silenceMinutes} minutes`, advice);
  });

  return () => {
    stopWatching();
    link.close();
  };
}
