/** Enters what the station's receiver heard, or did not, against the bulletins. */
import type { Transmission } from '../../contracts/air.js';
import type { HeardAlert } from '../../contracts/heard.js';
import type { Evidence } from '../../core/alert/bulletin.js';
import { isSample } from '../../core/alert/event.js';
import type { Report } from '../../core/report.js';
import type { Clock } from '../../core/time/clock.js';
import type { Bulletins } from '../change/bulletins.js';
import type { OdaPlan } from './oda-plan.js';

export interface ProofStore {
  saveEvidence(evidence: Evidence, revision: number): void;
  markSent(bulletinId: number, revision: number): void;
  transaction(work: () => void): void;
}

export class Proofs {
  constructor(
    private readonly bulletins: Bulletins,
    private readonly plan: Pick<OdaPlan, 'resend'>,
    private readonly store: ProofStore,
    private readonly clock: Clock,
    private readonly faults: Report['faults'],
  ) {}

  /** A follow-up may have reworded the bulletin meanwhile. The earlier wording was sent all the same. */
  sent({ bulletinId, revision }: Transmission): void {
    if (this.bulletins.get(bulletinId)?.revision !== revision) this.store.markSent(bulletinId, revision);
  }

  /** What, where and until when were heard, whether or not the rest follows. */
  briefHeard({ bulletinId, message }: Transmission): void {
    const bulletin = this.bulletins.get(bulletinId);
    if (!bulletin || message.type === 'cancel' || bulletin.times.briefHeardMs !== undefined) return;
    bulletin.times.briefHeardMs = this.clock.now();
    this.bulletins.save(bulletin);
  }

  verified(evidence: Evidence, transmission: Transmission): void {
    const { bench, delayMs, edition } = evidence;
    const { bulletin, audience } = this.#find(transmission);
    this.store.transaction(() => {
      this.store.saveEvidence(evidence, transmission.revision);
      if (!bulletin) return;
      if (audience) audience.proof = 'verified';
      if (edition === 'full' && transmission.message.type !== 'cancel') bulletin.times.fullHeardMs ??= evidence.heardMs;
      bulletin.bench = bench;
      const what = `its identity and ${edition === 'brief' ? 'brief' : 'whole text'}`;
      this.bulletins.save(
        bulletin,
        `${transmission.message.type === 'cancel' ? 'its cancellation was ' : ''}verified ${bench ? 'on the bench' : 'off air'}: ${what} were heard ${(delayMs / 1000).toFixed(1)} s after it started`,
      );
    });
    if (!this.bulletins.open.some(({ proof }) => proof === 'not-heard')) this.faults.clear('not-heard');
  }

  notHeard(transmission: Transmission, heard: HeardAlert | undefined): void {
    const { bulletin, audience } = this.#find(transmission);
    if (!bulletin || !audience) return;
    const how = !heard
      ? 'nothing of it was heard'
      : !heard.complete
        ? `only ${Math.floor(100 * heard.fraction)}% of its text was heard`
        : transmission.ownCodes.every((code) => heard.sameCodes.includes(code))
          ? 'what was heard differs from what was sent'
          : 'not all of its counties were heard';
    audience.proof = 'not-heard';
    this.bulletins.save(bulletin, `${how}, so it will be sent again`, 'warning');
    // A fault goes out as a notice, which a sample may never cause.
    if (!isSample(bulletin))
      this.faults.set('not-heard', {
        part: 'transmitter',
        summary: `The ${bulletin.name} was sent and not heard: ${how}`,
        advice: 'Listeners may not have it. Look at the other faults, and at the block error rate.',
      });
    this.plan.resend(audience, transmission.edition);
  }

  /** There is no audience if its wording has changed since. */
  #find({ bulletinId, edition, message }: Transmission) {
    const bulletin = this.bulletins.get(bulletinId);
    const audience = bulletin?.audiences.find(
      ({ messageId, editions }) =>
        messageId === message.messageId && editions?.[edition]?.control?.digest === message.digest,
    );
    return { bulletin, audience };
  }
}
