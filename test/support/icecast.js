import { background, write } from './processes.js';
import { tempFolder } from './station.js';

/** Debian's Icecast on loopback, whose source password is "right-password". */
export function startIcecast(t, port) {
  const folder = tempFolder();
  // Icecast refuses to run as root.
  const owner = process.getuid() === 0 ? '<changeowner><user>nobody</user><group>nogroup</group></changeowner>' : '';
  const xml = `<icecast><hostname>localhost</hostname><authentication><source-password>right-password</source-password></authentication>
<listen-socket><port>${port}</port><bind-address>127.0.0.1</bind-address></listen-socket>
<paths><logdir>${folder}</logdir><webroot>${folder}</webroot><adminroot>${folder}</adminroot></paths>
<logging><accesslog>-</accesslog><errorlog>-</errorlog></logging><security><chroot>0</chroot>${owner}</security></icecast>`;
  return background(t, 'icecast2', ['-c', write(folder, 'icecast.xml', xml)]);
}
