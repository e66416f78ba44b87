import { WavWriter } from '../dsp/wav.js';
import { Modulator } from '../encoder/modulator.js';
import { InputError } from '../protocol/input-error.js';
import { parseSpyLog } from '../protocol/rds/spy.js';
import { decodeText } from '../protocol/text-encoding.js';
import { fail, UsageError } from './failure.js';
import { progress, readWhole } from './files.js';

/** A file drives no exciter, so it uses most of its 16 bits. */
export const FILE_LEVEL_DB = -6;
const RATES_HZ = { least: 128_000, most: 3_200_000 };
const MAX_LOG_BYTES = 50e6;

export function run(file: string, { out, rate }: { out: string; rate: number }): void {
  if (rate < RATES_HZ.least || rate > RATES_HZ.most) {
    throw new UsageError(
      `--rate ${rate} cannot carry the 57 kHz subcarrier. Use ${RATES_HZ.least} to ${RATES_HZ.most}, such as 192000.`,
    );
  }
  let groups;
  try {
    groups = parseSpyLog(decodeText(readWhole(file, MAX_LOG_BYTES)));
    if (groups.length === 0) throw new InputError('it holds no RDS group');
  } catch (error) {
    return fail(error, file);
  }
  const modulator = new Modulator(rate, FILE_LEVEL_DB);
  const wav = new WavWriter(out, rate);
  const show = progress('Modulated');
  groups.forEach((group, i) => {
    wav.write(modulator.modulate(group));
    if (i % 64 === 0) show(`${Math.floor((100 * i) / groups.length)}%`);
  });
  wav.write(modulator.flush());
  wav.close();
  show(undefined);
}
