// node image/boot/run.js WORK [CHECK...], in the network that check-boot.sh makes. Named checks go on from the last run's disk.
import { CHECKS } from './checks.js';
import { Guest } from './guest.js';

const [work, ...named] = process.argv.slice(2);
const unknown = named.find((name) => !(name in CHECKS));
if (unknown) {
  console.error(`There is no check "${unknown}". There are: ${Object.keys(CHECKS).join(', ')}`);
  process.exit(2);
}
const names = named.length > 0 ? named : Object.keys(CHECKS);
const guest = new Guest(work, names.includes('first-boot'));
const startMs = Date.now();
const ok = (what) => console.log(`ok (${Math.round((Date.now() - startMs) / 60_000)} min): ${what}`);

try {
  for (const name of names) {
    if (name !== 'first-boot' && !guest.isOn) await guest.powerOn().then(() => guest.when('the dashboard', Boolean));
    await CHECKS[name](guest, ok);
  }
} catch (error) {
  console.error(`FAILED: ${error.message}\nThe guest's console is in ${guest.path('console.log')}.`);
  console.error(
    await guest.shell('journalctl --boot --no-pager --lines 80').catch(() => 'Its journal cannot be read.'),
  );
  process.exitCode = 1;
} finally {
  await guest.cutPower();
}
