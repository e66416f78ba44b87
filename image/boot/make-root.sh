#!/bin/sh
# Makes a Debian 13 arm64 root with what Raspberry Pi OS Lite has and Capstan needs, but not Capstan.
# Usage: image/boot/make-root.sh FOLDER. MIRROR names another Debian mirror.
set -eu
packages='systemd systemd-sysv systemd-timesyncd udev dbus kmod e2fsprogs dosfstools procps iproute2 curl
  network-manager avahi-daemon openssh-server sudo linux-image-arm64 tiny-initramfs nodejs alsa-utils flite gpiod'
rm -rf "$1" "$1.part"
# shellcheck disable=SC2086
mmdebstrap --variant=apt --architectures=arm64 --include="$(echo $packages)" \
  --dpkgopt='path-exclude=/usr/share/man/*' --dpkgopt='path-exclude=/usr/share/locale/*' \
  trixie "$1.part" ${MIRROR:-}
mv "$1.part" "$1"
