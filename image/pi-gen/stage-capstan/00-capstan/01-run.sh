#!/bin/bash -e
cat files/config.txt >>"${ROOTFS_DIR}/boot/firmware/config.txt"
# The UART is for an encoder or a sign, not a console.
sed -i 's/console=serial0,[0-9]* //' "${ROOTFS_DIR}/boot/firmware/cmdline.txt"
echo i2c-dev >"${ROOTFS_DIR}/etc/modules-load.d/capstan.conf"

# Capstan keeps its own log, so the journal need not wear the card.
mkdir -p "${ROOTFS_DIR}/etc/systemd/journald.conf.d"
printf '[Journal]\nStorage=volatile\n' >"${ROOTFS_DIR}/etc/systemd/journald.conf.d/capstan.conf"

install -m 644 files/capstan.deb "${ROOTFS_DIR}/var/tmp/capstan.deb"
install -m 644 files/capstan.json "${ROOTFS_DIR}/var/tmp/capstan.json"
on_chroot <<COMMANDS
dpkg -i /var/tmp/capstan.deb
install -o capstan -g capstan -m 600 /var/tmp/capstan.json /var/lib/capstan/capstan.json
rm /var/tmp/capstan.deb /var/tmp/capstan.json
COMMANDS
