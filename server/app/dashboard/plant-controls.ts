/** Joins the routes for hold-off and for trials to the appliance. */
import { dirname } from 'node:path';
import { parseConfig } from '../../config/load.js';
import { explainSystemError } from '../../core/system-error.js';
import type { Api } from '../../http/api.js';
import { type PlantBackend, plantRoutes } from '../../http/routes/plant.js';
import { InputError } from '../../protocol/input-error.js';
import type { Appliance } from '../appliance.js';

const API_INPUT = 'the API';

export function startPlantControls({ station, eas, actions, file }: Appliance): (api: Api) => void {
  const { playout } = eas.encoder;
  /** One section of a draft, checked as it would be if it were saved. */
  const parse = (document: object) => parseConfig(file.unmask(document), dirname(file.path));
  const backend: PlantBackend = {
    holdState: () => ({
      inputs: playout.holdInputs,
      pending: playout.isPending,
      held: playout.waiting.flatMap(({ id, event, heldUntilMs }) => (heldUntilMs ? { id, event, heldUntilMs } : [])),
    }),
    hold: (on, seconds) => playout.hold(API_INPUT, on, seconds * 1000),
    release(by) {
      const count = playout.release(by);
      playout.hold(API_INPUT, false);
      return count;
    },
    async testAction(document = file.document, index) {
      const draft = (document as { actions?: unknown[] } | null)?.actions?.[index];
      if (!draft) throw new InputError('There is no such action.');
      const config = parse({ actions: [draft] });
      station.secrets.learn(config);
      return actions.test(config.actions[0]!).catch((error) => {
        throw new InputError(`The test failed: ${explainSystemError(error)}.`);
      });
    },
    async lineUp({ device = station.config.eas.device, levelDb = station.config.eas.levelDb }) {
      const isSaved = device === station.config.eas.device;
      const { eas: tried } = parse({ eas: { levelDb, ...(!isSaved && { device }) } });
      const problem = await eas.lineUp({ ...tried, device: isSaved ? device : tried.device });
      if (problem) throw new InputError(`The tone did not play: ${problem}.`);
      return `The sound card took a 1 kHz tone at ${levelDb} dB. Check its level at the input of the air chain.`;
    },
  };
  return (api) => plantRoutes(api, backend);
}
