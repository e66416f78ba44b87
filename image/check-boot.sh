#!/bin/sh
# Boots the real package on Debian 13's arm64 kernel under qemu, and checks it from outside. Run it as root.
# Usage: image/check-boot.sh [CHECK...]. WORK names the folder that keeps the guest between runs, and CUTS the number of power cuts.
set -eu
cd "$(dirname "$0")/.."
work=${WORK:-/var/tmp/capstan-boot}
# The last release, whose package is upgraded.
released=207326c

for need in mmdebstrap:mmdebstrap arch-test:arch-test qemu-aarch64-static:qemu-user-static qemu-system-aarch64:qemu-system-arm qemu-img:qemu-utils \
  aarch64-linux-gnu-g++:g++-aarch64-linux-gnu mcopy:mtools mkfs.vfat:dosfstools ip:iproute2 dnsmasq:dnsmasq-base \
  ssh:openssh-client openssl:openssl; do
  command -v "${need%:*}" >/dev/null || missing="${missing:-} ${need#*:}"
done
[ -z "${missing:-}" ] || { echo "Install these first: apt-get install$missing" >&2; exit 2; }
[ -e /proc/sys/fs/binfmt_misc/qemu-aarch64 ] || { echo 'Let this machine run arm64 programs first: systemctl restart systemd-binfmt' >&2; exit 2; }

# Building needs the package mirrors, so it comes before the network is taken away.
mkdir -p "$work"
[ -d "$work/root" ] || image/boot/make-root.sh "$work/root"
if [ ! -e "$work/released.deb" ]; then
  rm -rf "$work/released" && mkdir "$work/released"
  git archive "$released" | tar -C "$work/released" -x
  cp "$work/released/$("$work/released/image/build-deb.sh" arm64)" "$work/released.deb"
  rm -rf "$work/released"
fi
if [ ! -e "$work/disk.img" ] || [ -n "$(find server web systemd image/deb image/pi-gen package.json -type f -newer "$work/disk.img")" ]; then
  cp "$(image/build-deb.sh arm64)" "$work/capstan.deb"
  image/boot/make-disk.sh "$work"
fi

# The guest and the checks share a network of their own, which leads nowhere.
exec unshare --net --pid --fork --kill-child sh -ec '
  ip link set lo up
  ip tuntap add guest mode tap
  ip address add 192.0.2.100/24 dev guest
  ip link set guest up
  dnsmasq --conf-file=/dev/null --pid-file= --leasefile-ro --port=0 --no-ping --dhcp-authoritative --dhcp-range=192.0.2.15,192.0.2.15
  node image/boot/run.js "$@"' sh "$work" "$@"
