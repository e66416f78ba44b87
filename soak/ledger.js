/** The campaign's test. It sets what was sent to a station against its records and against the groups that left it. */
import { RecordingDecoder } from '#server/sdr/recording-decoder.js';
import { cap } from '../test/support/alerts.js';

export class Ledger {
  #issued = [];
  /** By identifier: the message IDs under which it raised the alarm, and whether a receiver had it whole. */
  #onAir = new Map();
  #reachedReceiver = new Set();
  /** Every message ID and digest that has had the alarm bit, whether or not its text followed. */
  #alarms = new Set();
  #air = this.#decoder((id, { messageId }) =>
    this.#onAir.set(id, new Set([...(this.#onAir.get(id) ?? []), messageId])),
  );
  #receiver = this.#decoder((id) => this.#reachedReceiver.add(id));
  #groups = 0;

  /** A warning that carries its identifier in its text. */
  issue(sent, options) {
    const id = `R${this.#issued.length}`;
    this.#issued.push(id);
    return cap({ id, sent, description: `<![CDATA[[${id}]]]>`, instruction: '', ...options });
  }

  /** `received` is what of the group reached the station's own receiver. */
  hear(group, received = group) {
    const [, b, c, d] = group;
    if (b >> 11 === 18 && (b & 31) === 0 && c >> 15 && (c >> 12) & 7) this.#alarms.add(`${c & 0xfff} ${d}`);
    const atMs = 87.58 * this.#groups++;
    this.#air.push(group, atMs);
    this.#receiver.push(received, atMs);
  }

  /** `rows` are the station's records, and `explained` says whether its log gives a reason for a row that never aired. */
  close(rows, explained) {
    [this.#air, this.#receiver].forEach((decoder) => decoder.flush());
    const accepted = rows.filter(({ air }) => air);
    const rowsOf = new Map(this.#issued.map((id) => [id, []]));
    for (const row of rows) rowsOf.get(row.identifier)?.push(row);
    const unaired = this.#issued.filter((id) => !this.#onAir.has(id));
    const hasReason = (id) => rowsOf.get(id).length > 0 && rowsOf.get(id).every((row) => !row.air || explained(row));
    return {
      sent: this.#issued.length,
      aired: this.#onAir.size,
      explained: unaired.filter(hasReason).length,
      verified: accepted.filter(({ proof }) => proof === 'verified').length,
      lost: unaired.filter((id) => !hasReason(id)).length,
      wokenTwice: Math.max(
        [...this.#onAir.values()].filter(({ size }) => size > 1).length,
        this.#alarms.size - new Set(accepted.map(({ identifier }) => identifier)).size,
      ),
      falselyVerified: accepted.filter(
        ({ proof, identifier }) => proof === 'verified' && !this.#reachedReceiver.has(identifier),
      ).length,
    };
  }

  #decoder(onWhole) {
    return new RecordingDecoder((finding) => {
      const id = finding.type === 'alert' && finding.complete && /\[(R\d+)\]/.exec(finding.text)?.[1];
      if (id) onWhole(id, finding);
    });
  }
}
