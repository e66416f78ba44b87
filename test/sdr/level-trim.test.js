import t from 'tap';
import { parseConfig } from '#server/config/load.js';
import { LevelTrim } from '#server/sdr/verifier/level-trim.js';

/** An exciter that gives 4.5% at −20 dB, and a meter that is a second late. `heard` can spoil each reading. */
function trim(levelDb, heard = (percent) => percent) {
  const levels = [levelDb];
  const config = parseConfig({ modulator: { levelDb }, receiver: { injectionPercent: 4.5 } });
  const run = new LevelTrim(config, (level) => levels.push(level));
  for (let second = 0, lateDb = levelDb; second < 200 && run.state.phase === 'running'; second++) {
    const injectionPercent = heard(4.5 * 10 ** ((lateDb + 20) / 20), second);
    lateDb = levels.at(-1);
    run.step({ injectionPercent });
  }
  return { ...run.state, levels };
}

t.test('the level goes up by 3 dB at most, and down by 6', async (t) => {
  t.match(trim(-28), { phase: 'done', levels: [-28, -25, -22, -20] });
  t.match(trim(-12), { phase: 'done', levels: [-12, -18, -20] });
});

t.test('a moment with no RDS, and the half reading after it, do not spoil the trim', async (t) => {
  const fading = (percent, second) => {
    if (second % 9 === 3) return undefined;
    return second % 9 === 4 ? percent / 2 : percent;
  };
  t.match(trim(-25, fading), { phase: 'done', levels: [-25, -22, -20] });
});

t.test('with no RDS, or another encoder’s, the level is put back', async (t) => {
  const silent = trim(-25, () => undefined);
  t.same([silent.phase, silent.levels], ['failed', [-25, -25]]);
  t.match(silent.message, /hears no RDS/);
  const foreign = trim(-25, () => 2);
  t.same([foreign.phase, foreign.levels], ['failed', [-25, -22, -25]]);
  t.match(foreign.message, /does not follow the level/);
});
