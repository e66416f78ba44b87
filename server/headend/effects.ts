/** What the stations would notice if one configuration of the head-end took the place of another. */
import type { HeadendConfig } from '../config/headend.js';
import type { Effect } from '../contracts/views/settings.js';

export function relayEffectsOf(now: HeadendConfig, next: HeadendConfig): Effect[] {
  const ways = ({ relay, broker }: HeadendConfig) => [
    ...relay.udp.map(({ address, port }) => `to ${address}, port ${port}`),
    ...(relay.tcp ? [`on TCP port ${relay.tcp.port}`] : []),
    ...(broker ? [`through the broker at ${new URL(broker.url).host}`] : []),
  ];
  const onlyIn = (a: HeadendConfig, b: HeadendConfig) => ways(a).filter((way) => !ways(b).includes(way));
  const paging = ({ gss }: HeadendConfig) => JSON.stringify(gss);
  const pagingText = !now.gss ? 'start' : !next.gss ? 'stop' : 'change';
  return [
    ...onlyIn(now, next).map((way) => ({ text: `Alerts will no longer be relayed ${way}.`, grave: true })),
    ...onlyIn(next, now).map((way) => ({ text: `Alerts will be relayed ${way}.`, grave: true })),
    ...(paging(now) === paging(next) ? [] : [{ text: `ALERT FM paging will ${pagingText}.`, grave: true }]),
  ];
}
