import { fileURLToPath } from 'node:url';
import t from 'tap';
import { needsNamespace } from '../support/pi.js';
import { background, NODE } from '../support/processes.js';

t.test('the short form of the fault campaign loses nothing', needsNamespace, async (t) => {
  const [program, ...args] = [...NODE, fileURLToPath(new URL('../../soak/run.js', import.meta.url)), '--short'];
  const campaign = background(t, program, args);
  t.equal((await campaign.ended)[0], 0, campaign.output);
});
