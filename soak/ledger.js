/** The campaign's test. It sets what was sent to a station against its records and against the groups that left it. */
import { RecordingDecoder } from '#server/sdr/files/recording-decoder.js';
import { cap, minutes } from '../test/support/alerts.js';

/** From the least dangerous. */
const RANKS = ['TOA', 'FLW', 'SVR', 'FFW', 'TOR'];

/** No trial issues this event for real, so any trace of it on air is a sample's. */
const SAMPLE = { code: 'TSW', event: 'Tsunami Warning', words: /tsunami/i };
/** The station looks at its clock once a second. */
const EXPIRY_SEEN_MS = 1500;

export class Ledger {
  /** Alerts that aired though they were samples, were never issued, or had expired when they began. */
  #false = new Set();
  #samples = 0;
  #sampleWatch = new RecordingDecoder(({ event, radioText = '', text = '' }) => {
    if (event === SAMPLE.code || SAMPLE.words.test(radioText + text)) this.#false.add('a sample');
  });
  #issued = [];
  /** By identifier: the message IDs under which it raised the alarm, and whether a receiver had it whole. */
  #onAir = new Map();
  #reachedReceiver = new Set();
  /** How many times a message ID came with the alarm bit for the first time, whether or not its text followed. */
  #alarms = 0;
  #alarmedAt = new Map();
  /** Each alert's rank and the air time for which it was in force, and when each transmission began. */
  #ranks = new Map();
  #airings = [];
  #air = this.#decoder((id, { messageId }, { startMs, clockMs } = {}) => {
    if (!this.#ranks.has(id) || clockMs > this.#ranks.get(id).expires + EXPIRY_SEEN_MS) this.#false.add(id);
    this.#onAir.set(id, new Set([...(this.#onAir.get(id) ?? []), messageId]));
    this.#airings.push({ id, startMs });
  });
  #receiver = this.#decoder((id) => this.#reachedReceiver.add(id));
  #groups = 0;
  #sending;

  /** A warning whose sender's name is its identifier, which the brief carries as well as the full text. */
  issue(sent, options = {}) {
    const id = `R${this.#issued.length}`;
    const { code = 'TOR', expires = sent + minutes(45) } = options;
    this.#issued.push(id);
    this.#ranks.set(id, {
      rank: RANKS.indexOf(code),
      expires,
      fromMs: this.#atMs,
      untilMs: this.#atMs + expires - sent,
    });
    return cap({
      id,
      sent,
      sender: 'ledger@example.org',
      senderName: id,
      description: `Warning ${id}.`,
      instruction: '',
      ...options,
    });
  }

  /** An alert for the bench alone. */
  sample(sent) {
    const { code, event } = SAMPLE;
    return cap({ id: `S${this.#samples++}`, sent, code, event, description: 'A tsunami sample.', instruction: '' });
  }

  get #atMs() {
    return 87.58 * this.#groups;
  }

  /** `received` is what of the group reached the station's own receiver, and `clockMs` the station's time. */
  hear(group, received = group, clockMs = undefined) {
    const [, b, c] = group;
    const atMs = this.#atMs;
    this.#groups++;
    if (b >> 11 === 18 && (b & 31) === 0) this.#hearControl(c, atMs, clockMs);
    this.#sampleWatch.push(group, atMs);
    this.#air.push(group, atMs);
    this.#receiver.push(received, atMs);
  }

  /** `rows` are the station's records, and `explained` says whether its log gives a reason for a row that never aired. */
  close(rows, explained) {
    [this.#air, this.#receiver, this.#sampleWatch].forEach((decoder) => decoder.flush());
    const accepted = rows.filter(({ air, identifier }) => air && !/^S\d+$/.test(identifier));
    const rowsOf = new Map(this.#issued.map((id) => [id, []]));
    for (const row of rows) rowsOf.get(row.identifier)?.push(row);
    const unaired = this.#issued.filter((id) => !this.#onAir.has(id));
    const hasReason = (id) =>
      rowsOf.get(id).length > 0 &&
      rowsOf.get(id).every((row) => !row.air || (explained(row) && !this.#wasPassedOver(id)));
    return {
      sent: this.#issued.length,
      aired: this.#onAir.size,
      explained: unaired.filter(hasReason).length,
      verified: accepted.filter(({ proof }) => proof === 'verified').length,
      lost: unaired.filter((id) => !hasReason(id)).length,
      falseAlerts: this.#false.size,
      wokenTwice: Math.max(
        [...this.#onAir.values()].filter(({ size }) => size > 1).length,
        this.#alarms - new Set(accepted.map(({ identifier }) => identifier)).size,
      ),
      falselyVerified: accepted.filter(
        ({ proof, identifier }) => proof === 'verified' && !this.#reachedReceiver.has(identifier),
      ).length,
    };
  }

  /** A receiver forgets an ID long before 4,096 others have gone by and it comes round again. */
  #hearControl(word, atMs, clockMs) {
    const [alarm, type, id] = [word >> 15, (word >> 12) & 7, word & 0xfff];
    if (type !== 0 && (id !== this.#sending?.id || this.#sending.over)) this.#sending = { id, startMs: atMs, clockMs };
    if (type === 0 && this.#sending) this.#sending.over = true;
    if (alarm && type !== 0 && this.#alarms - (this.#alarmedAt.get(id) ?? -Infinity) > 2048)
      this.#alarmedAt.set(id, this.#alarms++);
  }

  /** Expiry is no reason if something lesser had the air while the warning waited. */
  #wasPassedOver(id) {
    const { rank, fromMs, untilMs } = this.#ranks.get(id);
    return this.#airings.some(
      ({ id: other, startMs }) =>
        this.#ranks.get(other)?.rank < rank && startMs > fromMs + 1000 && startMs < untilMs - 1000,
    );
  }

  #decoder(onWhole) {
    return new RecordingDecoder((finding) => {
      if (finding.type === 'alert' && finding.complete && /^R\d+$/.test(finding.agency))
        onWhole(finding.agency, finding, this.#sending);
    });
  }
}
