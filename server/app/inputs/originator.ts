/** Alerts that an operator starts: previewed first, and then sent exactly as previewed. */
import type { Origin } from '../../capmgr/cap-manager.js';
import { isBench, stationId } from '../../config/derived.js';
import type { MessageRecord } from '../../core/alert/decision.js';
import { easHeaderOf } from '../../core/alert/eas-mapping.js';
import { composeLocalAlert, type LocalAlert } from '../../core/alert/local-alert.js';
import { Encoder } from '../../encoder/encoder.js';
import type { Draft, Preview } from '../../http/backend.js';
import type { Alert } from '../../protocol/cap/alert.js';
import { type Item, readDocument } from '../../protocol/cap/document.js';
import { InputError } from '../../protocol/input-error.js';
import type { OdaMessage } from '../../protocol/oda/message.js';
import { GROUP_MS } from '../../protocol/rds/group.js';
import { formatHeader } from '../../protocol/same/header.js';
import type { Station } from '../station.js';

export class Originator {
  constructor(private readonly station: Station) {}

  preview(draft: Draft): Preview {
    const { config, manager } = this.station;
    const [item] = readDocument(this.#compose(draft));
    const { reading, edition, headline } = item?.type === 'alert' ? manager.preview(item) : {};
    if (!reading || !edition) throw new InputError('the alert could not be made');
    if (reading.reach.matched.length === 0) throw new InputError(`It would not air: ${reading.reach.reason}`);
    if (draft.eas && !config.eas.enabled)
      throw new InputError('Live EAS output is off. Switch it on in Settings, or send text only.');
    const header = draft.eas
      ? easHeaderOf(reading.alert, reading.infos[0], stationId(config), reading.expiresMs)
      : undefined;
    const { content, alarm } = edition;
    const airSeconds = this.#airSeconds({ ...content, alarm, type: 'new', messageId: 0, digest: 0 });
    return {
      text: content.text,
      headline: headline ?? '',
      alarm,
      airSeconds,
      easHeader: header && formatHeader(header),
    };
  }

  send(draft: Draft, by: string): Promise<MessageRecord[]> {
    return this.#send(draft, by, isBench(this.station.config) ? 'made' : undefined);
  }

  sendSample(): Promise<MessageRecord[]> {
    return this.#send(
      {
        event: 'TOR',
        description: 'A bench sample. There is no tornado.',
        durationMinutes: 15,
        sameCodes: this.#sampleCodes(),
      },
      'bench sample',
      'sample',
    );
  }

  /** With `replay`, each alert's times are moved so that it was sent just now. Its signature is still that of the file. */
  sendFile(bytes: Uint8Array, replay: boolean): Promise<MessageRecord[]> {
    const nowMs = Math.floor(this.station.clock.now() / 1000) * 1000;
    function* items(): Generator<Item> {
      let shiftMs: number | undefined;
      for (const found of readDocument(bytes)) {
        const item = found.type === 'link' ? (found.summary ?? found) : found;
        if (item.type === 'alert' && replay)
          yield { ...item, alert: shifted(item.alert, (shiftMs ??= nowMs - item.alert.sentMs)) };
        else if (item.type !== 'heartbeat') yield item;
      }
    }
    const name = replay ? 'bench replay' : 'bench file';
    return this.#deliver(items(), { name, signatures: 'reject-invalid', bench: 'sample' });
  }

  #send(draft: Draft, name: string, bench: Origin['bench']): Promise<MessageRecord[]> {
    return this.#deliver(readDocument(this.#compose(draft)), { name, signatures: 'log', action: 'air', bench });
  }

  async #deliver(items: Iterable<Item>, origin: Origin): Promise<MessageRecord[]> {
    return (await this.station.intake.deliver(items, origin)).map(({ record }) => record);
  }

  #sampleCodes(): string[] {
    const [first] = this.station.manager.coverage.sameCodes;
    return [!first || (first === '000000' && this.station.config.coverage.wildcards) ? '022071' : first];
  }

  #compose(draft: Draft): Buffer {
    const { config, manager, clock } = this.station;
    const local: LocalAlert = {
      ...draft,
      sameCodes: draft.sameCodes?.length ? draft.sameCodes : manager.coverage.sameCodes,
      senderName: stationId(config),
    };
    return composeLocalAlert(local, clock.now()).bytes;
  }

  /** By running it through an encoder with the station's own settings. Other traffic makes it longer. */
  #airSeconds(message: OdaMessage): number {
    const { config, clock } = this.station;
    const encoder = new Encoder(config, { ...clock.setting, offsetMs: 0 }, () => undefined);
    encoder.apply({ type: 'transmit', transmission: { serial: 0, message } }, 0);
    let elapsedMs = 0;
    for (; encoder.services.alert.waiting; elapsedMs += GROUP_MS) encoder.next(clock.now() + elapsedMs);
    return Math.ceil(elapsedMs / 1000);
  }
}

function shifted(alert: Alert, byMs: number): Alert {
  const move = (utcMs: number | undefined) => (utcMs === undefined ? undefined : utcMs + byMs);
  const infos = alert.infos.map((info) => ({
    ...info,
    onsetMs: move(info.onsetMs),
    expiresMs: move(info.expiresMs),
    endsMs: move(info.endsMs),
  }));
  return { ...alert, sentMs: alert.sentMs + byMs, infos };
}
