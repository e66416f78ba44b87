/** Keys that mean the same wherever they stand. */
import type { Terms, Values } from './term.js';

const overNetwork = ({ transport }: Values) => transport !== 'serial';
const overSerial = ({ transport }: Values) => transport === undefined || transport === 'serial';
export const SERIAL_PORT = { label: 'Serial port', hint: '', stock: 'serial-port', when: overSerial } as const;
export const CONNECTION = ['transport', 'address', 'port', 'path', 'baud'];
export const CARD_IN = { label: 'Sound card', hint: '', stock: 'capture' } as const;

export const COMMON: Terms = {
  '*.name': 'Name',
  '*.transport': {
    label: 'Connected by',
    hint: '',
    options: { udp: 'Network (UDP)', tcp: 'Network (TCP)', serial: 'Serial port', http: 'Web request (HTTP)' },
  },
  '*.address': { label: 'Address', when: overNetwork },
  '*.port': { label: 'Port', hint: '', when: overNetwork },
  '*.baud': {
    label: 'Speed',
    hint: '',
    when: overSerial,
    options: Object.fromEntries(
      [300, 1200, 2400, 4800, 9600, 19_200, 38_400, 57_600, 115_200].map((baud) => [baud, `${baud} baud`]),
    ),
  },
  '*.url': 'Web address',
  '*.user': 'User name',
  '*.password': ['Password', ''],
  '*.interface': {
    label: 'Network interface',
    hint: 'The one that carries the multicast.',
    stock: 'interface',
    blank: 'Automatic',
  },
  '*.allow': ['Accept only from', 'Addresses or networks, such as 192.168.1.0/24, with commas between them.'],
  '*.silenceMinutes': 'Fault after silence of (minutes)',
  '*.timeoutSeconds': 'Give up after (seconds)',
  '*.latitude': 'Latitude',
  '*.longitude': 'Longitude',
  '*.sameCodes': { label: 'Counties', control: 'counties' },
  '*.gainDb': { label: 'Gain (dB)', hint: 'Near a transmitter, start at 0.', blank: 'Automatic' },
  '*.ppm': 'Frequency correction (ppm)',
  '*.rateHz': 'Sample rate (Hz)',
  '*.rtl-sdr.serial': { label: 'Tuner', hint: '', stock: 'tuner', blank: 'The first one found' },
  '*.airspy.serial': { label: 'Tuner', hint: '', stock: 'airspy', blank: 'The first one found' },
  '*.airspy.gain': ['Gain (0 to 21)', 'Near a transmitter, start at 0.'],
  '*.rtl-tcp.address': ['Address', 'The computer that the tuner is plugged into, which runs the RTL-SDR server.'],
  '*.networkName': 'Network name',
  '*.authority': 'Certificate authority file',
  '*.ttl': 'Router hops (TTL)',
};
