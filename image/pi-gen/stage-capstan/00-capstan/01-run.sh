#!/bin/bash -e
# Capstan keeps its own log, so the journal need not wear the card.
mkdir -p "${ROOTFS_DIR}/etc/systemd/journald.conf.d"
printf '[Journal]\nStorage=volatile\n' >"${ROOTFS_DIR}/etc/systemd/journald.conf.d/capstan.conf"

install -m 644 files/capstan.deb "${ROOTFS_DIR}/var/tmp/capstan.deb"
install -m 644 files/capstan.json "${ROOTFS_DIR}/var/tmp/capstan.json"
on_chroot <<COMMANDS
dpkg -i /var/tmp/capstan.deb
install -o capstan -g capstan -m 600 /var/tmp/capstan.json /var/lib/capstan/capstan.json
rm /var/tmp/capstan.deb /var/tmp/capstan.json
capstan setup-pi --boot /boot/firmware --yes
# pi-gen insists on a password for its first user. Nobody is to log in with one.
usermod --password '*' "${FIRST_USER_NAME}"
COMMANDS
