/** What automation and an installer ask of the station: hold-off, and trials of what it sends to other equipment. */
import { z } from 'zod';
import type { Api } from '../api.js';

export interface HoldState {
  /** The names of the hold inputs that are on. */
  inputs: string[];
  pending: boolean;
  held: { id: number; event: string; heldUntilMs: number }[];
}

export interface PlantBackend {
  holdState(): HoldState;
  hold(on: boolean, seconds: number): void;
  /** Gives how many activations were being held. */
  release(by: string): number;
  /** Each gives a sentence about what happened, or throws an `InputError` that says why it did not. */
  testAction(document: unknown, index: number): Promise<string>;
  lineUp(settings: { device?: string; levelDb?: number }): Promise<string>;
}

const LONGEST_HOLD_SECONDS = 3600;
const USUAL_HOLD_SECONDS = 900;

export function plantRoutes(api: Api, plant: PlantBackend): void {
  api.route(
    'GET /api/eas/hold',
    { access: 'viewer', summary: 'The hold inputs that are on, and the EAS audio that waits' },
    () => plant.holdState(),
  );
  api.route(
    'POST /api/eas/hold',
    {
      access: 'operator',
      summary: 'Hold EAS audio until a release, or for so many seconds. It never holds RDS text',
      body: z
        .object({ hold: z.boolean().optional(), seconds: z.number().positive().max(LONGEST_HOLD_SECONDS).optional() })
        .nullish(),
    },
    // Automation does this at every break, which would drown the audit log. The station's log has each activation that is held.
    ({ body }) => {
      plant.hold(body?.hold ?? true, body?.seconds ?? USUAL_HOLD_SECONDS);
      return plant.holdState();
    },
  );
  api.route(
    'POST /api/eas/release',
    { access: 'operator', summary: 'End the API’s hold, and send the EAS audio that is held, whatever holds it' },
    ({ user, audit }) => {
      const released = plant.release(user);
      if (released > 0) audit('released the EAS audio that was held');
      return { released, ...plant.holdState() };
    },
  );
  api.route(
    'POST /api/eas/line-up',
    {
      access: 'administrator',
      summary: 'Play five seconds of 1 kHz on the EAS sound card, with the keying relay open',
      body: z.object({ device: z.string().optional(), levelDb: z.number().optional() }).nullish(),
    },
    async ({ body, audit }) => {
      audit('asked for the line-up tone');
      return { detail: await plant.lineUp(body ?? {}) };
    },
  );
  api.route(
    'POST /api/actions/test',
    {
      access: 'administrator',
      summary: 'Send a test message by one action of the saved configuration, or of the one given',
      body: z.object({ document: z.unknown().optional(), index: z.number().int().nonnegative() }),
    },
    async ({ body, audit }) => {
      audit(`tested action ${body.index + 1}`);
      return { detail: await plant.testAction(body.document, body.index) };
    },
  );
}
