import { VirtualStation } from '../app/render/virtual-station.js';
import type { MessageRecord } from '../core/alert/decision.js';
import { type Item, readDocument } from '../protocol/cap/document.js';
import { MAX_FEED_BYTES } from '../protocol/cap/limits.js';
import { InputError } from '../protocol/input-error.js';
import { fail, note, printable } from './failure.js';
import { readWhole } from './files.js';
import { configFrom, nowFrom } from './options.js';

export function run(files: string[], options: { config?: string; now?: string; json?: boolean }): void {
  const now = nowFrom(options.now);
  const { station, clock } = new VirtualStation(configFrom(options.config), now === 'sent' ? Date.now() : now);

  function judge(item: Item, file: string): boolean {
    if (item.type === 'refused') fail(new InputError(item.cause), file);
    if (item.type !== 'alert') return item.type === 'refused';
    if (now === 'sent') clock.set(item.alert.sentMs);
    station.manager.sweep();
    const decided = station.manager.receive(item, { name: file, signatures: 'reject-invalid' });
    station.manager.bulletins.announce();
    // No air time passes here, so what is accepted counts as aired by the time that the next message comes.
    for (const audience of decided.flatMap(({ bulletin }) => bulletin?.audiences ?? []))
      Object.assign(audience, { started: true, reached: [...new Set([...audience.reached, ...audience.counties])] });
    const records = decided.map(({ record }) => record);
    console.log(options.json ? asJson(records) : records.map(asText).join('\n'));
    return true;
  }

  for (const file of files) {
    try {
      let [judged, links] = [false, 0];
      for (const item of readDocument(readWhole(file, MAX_FEED_BYTES), MAX_FEED_BYTES)) {
        if (item.type === 'link' && !item.summary) links++;
        judged = judge(item.type === 'link' ? (item.summary ?? item) : item, file) || judged;
      }
      if (links > 0) note(`${file}: ${links} of its entries only link to their alerts, which check does not fetch`);
      else if (!judged) note(`${file}: it holds no alert`);
    } catch (error) {
      fail(error, file);
    }
  }
  station.close();
}

/** One line an alert. One with several events is given by the first that airs, with all their words, and each is in `blocks`. */
function asJson(records: MessageRecord[]): string {
  const blocks = records.map(
    ({ identifier, event, sameCodes, decision: { air, reason, why }, text, easHeader, signature }) => ({
      identifier,
      event: event ?? null,
      sameCodes,
      air,
      reason,
      text,
      easHeader: easHeader ?? null,
      signature,
      why,
    }),
  );
  if (blocks.length === 1) return JSON.stringify(blocks[0]);
  const shown = blocks.some(({ air }) => air) ? blocks.filter(({ air }) => air) : blocks;
  return JSON.stringify({
    ...shown[0],
    sameCodes: [...new Set(shown.flatMap(({ sameCodes }) => sameCodes))],
    reason: blocks.map(({ reason }, i) => `${records[i]!.name}: ${reason}`).join('. '),
    text: shown.map(({ text }) => text).join('\n\n'),
    blocks,
  });
}

function asText({ identifier, event, name, decision, text, easHeader, signature }: MessageRecord): string {
  const verdict = decision.air ? 'AIRS' : decision.why === 'held' ? 'HELD' : 'NOT AIRED';
  const lines = [
    `${verdict}: ${name}${event ? ` (${event})` : ''}`,
    `  Reason:     ${decision.reason}`,
    `  Identifier: ${identifier}`,
    `  Signature:  ${signature}`,
    ...(easHeader ? [`  EAS header: ${easHeader}`] : []),
    ...(verdict === 'NOT AIRED' ? [] : text.split('\n').map((line) => `  | ${line}`)),
  ];
  return printable(`${lines.join('\n')}\n`);
}
