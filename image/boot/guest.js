/** The emulated box, from outside: its power, its plugs, its pins, its dashboard and a shell. */
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

export const DHCP_ADDRESS = '192.0.2.15';
export const ACCOUNT = { name: 'engineer', password: 'k7rm-x2qp-9fhd-w4tz' };
export const USB = {
  card: { driver: 'usb-audio', id: 'card', audiodev: 'speaker' },
  serial: { driver: 'usb-serial', id: 'serial', serial: 'A1', chardev: 'unit', 'always-plugged': true },
};
/** The data register of the machine's PL061, at the address that reads all eight pins. */
const GPIO_LEVELS = '0x090303fc';
const PATIENCE_SECONDS = 1800;

/** Emulation is slow and uneven, so the limit is only there to end a check that has failed. */
export async function until(what, probe, limitSeconds = PATIENCE_SECONDS) {
  let last;
  for (const endMs = Date.now() + 1000 * limitSeconds; Date.now() < endMs; await sleep(1500)) {
    const value = await Promise.resolve()
      .then(probe)
      .catch((error) => void (last = error));
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${what}${last ? `: ${last.message}` : ''}`);
}

export class Guest {
  address = DHCP_ADDRESS;
  console = '';
  events = [];
  #cookie = '';
  #qemu;
  #monitor;
  #answers = [];

  /** Each run starts from the disks as they were made, unless it goes on from the last. */
  constructor(work, fresh) {
    this.work = work;
    this.path = (name) => join(work, 'run', name);
    if (!fresh) return;
    rmSync(this.path(''), { recursive: true, force: true });
    mkdirSync(this.path(''));
    execFileSync('qemu-img', [
      'create',
      '-q',
      '-f',
      'qcow2',
      '-F',
      'raw',
      '-b',
      join(work, 'disk.img'),
      this.path('disk.qcow2'),
    ]);
    copyFileSync(join(work, 'boot.img'), this.path('boot.img'));
  }

  get isOn() {
    return this.#qemu !== undefined;
  }

  async powerOn({ network = true } = {}) {
    const { path, work } = this;
    rmSync(path('monitor'), { force: true });
    const device = ({ driver, ...rest }) => [driver, ...Object.entries(rest).map((pair) => pair.join('='))].join();
    const options = [
      ['-machine', 'virt'],
      ['-cpu', 'cortex-a72'],
      ['-m', '1024'],
      // The guest's clock counts its own instructions, one a nanosecond, so it keeps its own real time on any host.
      ['-icount', 'shift=0'],
      // Like a Pi with no battery, it starts in the past.
      ['-rtc', 'base=2020-01-01,clock=vm'],
      ['-kernel', join(work, 'vmlinuz')],
      ['-initrd', join(work, 'initrd.img')],
      ['-append', 'root=/dev/vda ro rootfstype=ext4 fsck.repair=yes console=ttyAMA0 net.ifnames=0 loglevel=3'],
      ['-drive', `file=${path('disk.qcow2')},if=virtio`],
      ['-drive', `file=${path('boot.img')},if=virtio,format=raw`],
      ['-netdev', 'tap,id=lan,ifname=guest,script=no,downscript=no'],
      ['-device', 'virtio-net-pci,id=eth0,netdev=lan,romfile='],
      ['-device', 'i6300esb'],
      ['-device', 'qemu-xhci'],
      ['-audiodev', `wav,id=speaker,path=${path('eas.wav')},out.frequency=22050,out.channels=1`],
      ['-chardev', `socket,id=unit,path=${path('unit')},server=on,wait=off`],
      ...Object.values(USB).map((plug) => ['-device', device(plug)]),
      ['-qmp', `unix:${path('monitor')},server=on,wait=off`],
      ['-serial', 'stdio', '-display', 'none', '-S'],
    ];
    this.console = '';
    this.#qemu = spawn('qemu-system-aarch64', options.flat(), { stdio: ['ignore', 'pipe', 'inherit'] });
    this.#qemu.stdout.on('data', (chunk) => ((this.console += chunk), appendFileSync(path('console.log'), chunk)));
    await until('qemu', () => existsSync(path('monitor')), 60);
    this.#monitor = connect(path('monitor')).on('error', () => undefined);
    createInterface(this.#monitor)
      .on('error', () => undefined)
      .on('line', (line) => {
        const message = JSON.parse(line);
        if (message.event) this.events.push(message.event);
        else if (!message.QMP) this.#answers.shift()(message);
      });
    await this.qemu('qmp_capabilities');
    await this.qemu('set_link', { name: 'eth0', up: network });
    await this.qemu('cont');
  }

  /** Whatever the guest had not yet given to its disk is lost. */
  async cutPower() {
    const qemu = this.#qemu;
    this.#qemu = undefined;
    if (qemu?.kill('SIGKILL')) await once(qemu, 'exit');
  }

  async qemu(execute, parameters) {
    const answer = new Promise((resolve) => this.#answers.push(resolve));
    this.#monitor.write(`${JSON.stringify({ execute, arguments: parameters })}\n`);
    const { error, return: value } = await answer;
    if (error) throw new Error(`${execute}: ${error.desc}`);
    return value;
  }

  async pinIsHigh(pin) {
    const shown = await this.qemu('human-monitor-command', { 'command-line': `xp /1xw ${GPIO_LEVELS}` });
    return Boolean((Number(shown.trim().split(' ').at(-1)) >> pin) & 1);
  }

  putOnCard(name, content) {
    writeFileSync(this.path('card-file'), content);
    execFileSync('mcopy', ['-o', '-i', this.path('boot.img'), this.path('card-file'), `::${name}`]);
  }

  /** Undefined for a file that is not there. */
  readFromCard(name) {
    try {
      return execFileSync('mtype', ['-i', this.path('boot.img'), `::${name}`], { encoding: 'utf8', stdio: 'pipe' });
    } catch {
      return undefined;
    }
  }

  /** Runs a script as root, by the key that went in through the boot partition. `file` is its standard input. */
  shell(script, file) {
    const options = [
      'StrictHostKeyChecking=no',
      'UserKnownHostsFile=/dev/null',
      'LogLevel=ERROR',
      'BatchMode=yes',
      'ServerAliveInterval=60',
    ];
    const command = `sudo sh -ec '${script.replaceAll("'", `'\\''`)}'`;
    const parameters = [
      ...options.flatMap((option) => ['-o', option]),
      '-F',
      'none',
      '-i',
      this.path('ssh-key'),
      `engineer@${this.address}`,
      command,
    ];
    return new Promise((resolve, reject) =>
      execFile('ssh', parameters, (error, output, problem) =>
        error ? reject(new Error(`${script}: ${output}${problem}`)) : resolve(output.trim()),
      )
        .stdin.on('error', () => undefined)
        .end(file && readFileSync(file)),
    );
  }

  /** Logs in by itself where it has to. */
  async api(line, body) {
    const [method, path] = line.split(' ');
    const isFile = Buffer.isBuffer(body);
    const response = await fetch(`http://${this.address}:8080/api${path}`, {
      method,
      body: isFile ? body : body && JSON.stringify(body),
      headers: {
        cookie: this.#cookie,
        connection: 'close',
        ...(body && { 'content-type': isFile ? 'application/octet-stream' : 'application/json' }),
      },
      signal: AbortSignal.timeout(isFile ? 900_000 : 240_000),
    });
    if (response.status === 401 && path !== '/session')
      return this.api('POST /session', ACCOUNT).then(() => this.api(line, body));
    if (!response.ok) throw new Error(`${line}: ${response.status} ${await response.text()}`);
    this.#cookie = response.headers.get('set-cookie')?.split(';')[0] ?? this.#cookie;
    return response.json();
  }

  /** Waits until `wanted` holds of the status, and gives that status. */
  when(what, wanted) {
    return until(what, async () => {
      const status = await this.api('GET /status');
      if (!wanted(status)) throw new Error(`faults: ${status.faults.map(({ summary }) => summary).join('; ')}`);
      return status;
    });
  }

  /** `change` edits the configuration in place. */
  async configure(change) {
    const document = await this.api('GET /config');
    change(document);
    await this.api('PUT /config', document);
  }
}
