import { stationId, stationPs, stationRadioTexts } from '../../config/derived.js';
import { parseConfig } from '../../config/load.js';
import type { Api } from '../../http/api.js';
import { settingsAidRoutes } from '../../http/routes/settings-aids.js';
import { sendTest } from '../../notices/trial.js';
import { piFromCallSign } from '../../protocol/rds/call-sign.js';
import type { Appliance } from '../appliance.js';

const SECTIONS = { email: 'email', webhook: 'webhooks', trap: 'snmp', syslog: 'syslog', heartbeat: 'heartbeat' };

export function startSettingsAids({ station, file }: Appliance): (api: Api) => void {
  return (api) =>
    settingsAidRoutes(api, {
      identity(typed, frequencyMhz) {
        const callSign = typed?.trim().toUpperCase();
        const blank = parseConfig();
        const config = { ...blank, station: { ...blank.station, callSign, frequencyMhz } };
        const pi = piFromCallSign(callSign ?? '');
        return {
          pi: pi?.toString(16).toUpperCase().padStart(4, '0'),
          ps: stationPs(config),
          radioText: stationRadioTexts(config)[0]!,
        };
      },
      testNotice({ document, channel, index }) {
        const section = SECTIONS[channel];
        const { monitor } = parseConfig(file.unmask({ monitor: { [section]: document.monitor[section] } }));
        station.secrets.learn({ monitor });
        return sendTest(monitor, channel, index, { station: stationId(station.config), clock: station.clock });
      },
    });
}
