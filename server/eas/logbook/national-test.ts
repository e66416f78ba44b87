/** What ETRS asks after a national test: when it was received and retransmitted, from which sources, which first, and in which language. */
import type { LogbookRows } from '../../contracts/views/logbook-rows.js';
import type { NationalTest } from '../../contracts/views/logbook.js';
import { HOUR_MS } from '../../core/time/clock.js';
import type { Zone } from '../../core/time/local-time.js';
import { airingOfMessage } from './airing.js';
import { sentEntryOf, wentOut } from './compliance.js';
import { dutiesBetween } from './duties.js';
import { faultLines, sentLineOf, textReachOf } from './entries.js';
import { spanOf } from './periods.js';

const isNational = ({ event }: { event: string | null }) => event === 'NPT';

export function nationalTestOn(day: string, zone: Zone, rows: LogbookRows): NationalTest {
  const { fromMs, toMs } = spanOf(zone, day);
  const messages = rows.messagesBetween(fromMs, toMs).filter(isNational);
  const refused = messages.filter(({ why }) => ['bad-signature', 'not-actual', 'not-public'].includes(why));
  const genuine = messages.filter((message) => !refused.includes(message));
  const receipts = genuine
    .filter((message, i) => genuine.findIndex(({ source }) => source === message.source) === i)
    .map(({ id, source, atMs }) => ({ source, atMs, languages: rows.languagesOf(id) }));

  const activations = rows.activationsBetween(fromMs, toMs).filter(isNational);
  const retransmitted = activations.find((activation) => wentOut(sentEntryOf(activation)));
  const lead = genuine.find(({ revision }) => revision !== null) ?? genuine[0];
  const proofs = lead?.bulletinId ? rows.eventOf(lead.bulletinId).proofs : [];

  const firstMs = messages[0]?.atMs;
  const around = firstMs === undefined ? { fromMs, toMs } : { fromMs: firstMs - HOUR_MS, toMs: firstMs + HOUR_MS };
  const complications = [
    ...refused.map(({ atMs, source, reason }) => ({
      atMs,
      detail: `The message from ${source} was refused: ${reason}`,
    })),
    ...activations
      .map(sentLineOf)
      .filter(({ aired }) => aired !== 'yes')
      .map(({ atMs, label, reason }) => ({ atMs, detail: `The retransmission: ${label}. ${reason}`.trim() })),
    ...faultLines(rows, around).map(({ atMs, text }) => ({ atMs, detail: text })),
  ];
  return {
    day,
    silentSources: (dutiesBetween(rows, fromMs, toMs)?.sources ?? []).filter(
      (name) => !receipts.some(({ source }) => source === name),
    ),
    receipts,
    retransmission: retransmitted && {
      ...sentLineOf(retransmitted),
      languages: retransmitted.scripts.map(({ language }) => language),
    },
    text: lead && airingOfMessage(lead, { proofs, activations: [] }, textReachOf(rows)),
    complications: complications.sort((a, b) => a.atMs - b.atMs),
  };
}
