#!/bin/sh
# Makes WORK/disk.img and WORK/boot.img from WORK/root and WORK/capstan.deb, by the image's own stage. Usage: make-disk.sh WORK
set -eu
work=$1
stage=$(cd "$(dirname "$0")/../pi-gen/stage-capstan/00-capstan" && pwd)
export ROOTFS_DIR="$work/staged" FIRST_USER_NAME=engineer
rm -rf "$ROOTFS_DIR" "$work/stage" "$work/disk.img" "$work/boot.img"
cp -a "$work/root" "$ROOTFS_DIR"
cp -r "$stage" "$work/stage"
cp "$work/capstan.deb" "$work/stage/files"

# What pi-gen's earlier stages leave.
mkdir -p "$ROOTFS_DIR/boot/firmware" "$work/stage/bin"
printf 'dtparam=audio=on\ndtoverlay=vc4-kms-v3d\n[all]\n' >"$ROOTFS_DIR/boot/firmware/config.txt"
echo 'console=serial0,115200 console=tty1 rootwait' >"$ROOTFS_DIR/boot/firmware/cmdline.txt"
echo capstan >"$ROOTFS_DIR/etc/hostname"
printf '127.0.0.1 localhost\n127.0.1.1 capstan\n' >"$ROOTFS_DIR/etc/hosts"
printf '/dev/vda / ext4 defaults,noatime 0 1\n/dev/vdb /boot/firmware vfat defaults 0 2\n' >"$ROOTFS_DIR/etc/fstab"
printf '#!/bin/sh\nexec chroot "$ROOTFS_DIR" sh -e\n' >"$work/stage/bin/on_chroot"
chmod +x "$work/stage/bin/on_chroot"
"$work/stage/bin/on_chroot" <<COMMANDS
useradd --create-home --shell /bin/bash --password would-be-a-hash $FIRST_USER_NAME
systemctl disable ssh.service
COMMANDS

(cd "$work/stage" && PATH="$PWD/bin:$PATH" ./01-run.sh)

# The stand-ins for a Pi's devices: a loopback card for the DAC, and the power button's pin as a plain input.
echo snd-aloop >"$ROOTFS_DIR/etc/modules-load.d/guest.conf"
echo 'blacklist gpio_keys' >"$ROOTFS_DIR/etc/modprobe.d/guest.conf"

cp -L "$ROOTFS_DIR/vmlinuz" "$work"
chroot "$ROOTFS_DIR" mktirfs -o /tmp/initrd.img -m no -M no --include-modules=virtio_blk,crc32c_generic,ext4 "$(ls "$ROOTFS_DIR/lib/modules")"
mv "$ROOTFS_DIR/tmp/initrd.img" "$work"
mkfs.vfat -C "$work/boot.img" 32768 >/dev/null
mcopy -i "$work/boot.img" "$ROOTFS_DIR"/boot/firmware/* ::
rm "$ROOTFS_DIR"/boot/firmware/*
mke2fs -q -t ext4 -d "$ROOTFS_DIR" "$work/disk.part" 4G
mv "$work/disk.part" "$work/disk.img"
rm -rf "$ROOTFS_DIR" "$work/stage"
