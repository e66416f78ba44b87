import { effectsOf } from '../../capmgr/effects.js';
import { relayEffectsOf } from '../../headend/effects.js';
import type { SettingsBackend } from '../../http/backend.js';
import { settingsBackend } from '../settings/backend.js';
import { asStation, type Headend } from './headend.js';

export function headendSettings(headend: Headend): SettingsBackend {
  // Its policy decides only what may be paged, so the station's words for a change of it would mislead.
  const unjudged = (config: Headend['config']) => asStation({ ...config, policy: headend.config.policy });
  return settingsBackend(headend, {
    doubts: () => [],
    effects: (next) => [...relayEffectsOf(headend.config, next), ...effectsOf(headend.station.config, unjudged(next))],
  });
}
