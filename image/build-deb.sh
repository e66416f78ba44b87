#!/bin/sh
# Builds dist/capstan_VERSION_ARCH.deb. Usage: image/build-deb.sh [amd64|arm64]
# Another architecture than this machine's needs Debian's cross compiler, such as g++-aarch64-linux-gnu.
set -eu
cd "$(dirname "$0")/.."
arch=${1:-$(dpkg --print-architecture)}
case $arch in
  amd64) cpu=x64 triplet=x86_64-linux-gnu ;;
  arm64) cpu=arm64 triplet=aarch64-linux-gnu ;;
  *) echo "The architecture must be amd64 or arm64, not $arch." >&2; exit 2 ;;
esac
command -v "$triplet-g++" >/dev/null || { echo "Install the compiler $triplet-g++ first." >&2; exit 1; }

node scripts/set-up.js
version=${VERSION:-$(node -p 'require("./package.json").version')}
# The native modules are compiled for this major version of Node, and load in no other.
major=$(node -p 'parseInt(process.versions.node)')
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
chmod 755 "$root"
app=$root/usr/lib/capstan

mkdir -p "$app/dist" "$root/usr/share/doc/capstan"
cp -r package.json package-lock.json "$app"
cp -r dist/server dist/web "$app/dist"
cp -r README.md docs "$root/usr/share/doc/capstan"
(cd "$app" && npm ci --omit=dev --cpu=$cpu --ignore-scripts --no-audit --no-fund >&2)
for module in better-sqlite3/build/Release/better_sqlite3 epoll/build/Release/epoll i2c-bus/build/Release/i2c; do
  name=${module%%/*}
  built=node_modules/$module.node
  if [ "$arch" != "$(dpkg --print-architecture)" ] || [ ! -f "$built" ]; then
    (cd "$app" && CC=$triplet-gcc CXX=$triplet-g++ AR=$triplet-ar JOBS=max npm_config_arch=$cpu npm_config_build_from_source=true npm rebuild "$name" >&2)
    built=$root/built.node
    mv "$app/node_modules/$module.node" "$built"
  fi
  rm -rf "$app/node_modules/$name/build" "$app/node_modules/$name/deps"
  install -Dm644 "$built" "$app/node_modules/$module.node"
  rm -f "$root/built.node"
done
find "$app" \( -name '*.d.ts' -o -name '*.map' \) -type f -delete

while read -r mode source target; do install -Dm"$mode" "$source" "$root/$target"; done <<LIST
755 image/deb/capstan usr/bin/capstan
644 image/deb/first-configuration.json usr/lib/capstan/first-configuration.json
755 systemd/take-configuration usr/lib/capstan/take-configuration
644 systemd/capstan.service usr/lib/systemd/system/capstan.service
644 systemd/capstan-take-configuration.service usr/lib/systemd/system/capstan-take-configuration.service
644 systemd/capstan-helper.socket usr/lib/systemd/system/capstan-helper.socket
644 systemd/capstan-helper@.service usr/lib/systemd/system/capstan-helper@.service
644 systemd/update/install-update usr/lib/capstan/update/install-update
644 systemd/update/capstan-update.service usr/lib/capstan/update/capstan-update.service
644 systemd/hardware-watchdog.conf usr/lib/systemd/system.conf.d/capstan.conf
644 systemd/60-capstan.rules usr/lib/udev/rules.d/60-capstan.rules
644 systemd/modprobe.conf usr/lib/modprobe.d/capstan.conf
644 systemd/sysctl.conf usr/lib/sysctl.d/60-capstan.conf
644 systemd/sysusers.conf usr/lib/sysusers.d/capstan.conf
644 LICENSE usr/share/doc/capstan/copyright
755 image/deb/postinst DEBIAN/postinst
755 image/deb/prerm DEBIAN/prerm
LIST

cat >"$root/DEBIAN/control" <<CONTROL
Package: capstan
Version: $version
Architecture: $arch
Maintainer: The Capstan project
Section: comm
Priority: optional
Installed-Size: $(du -sk "$root" | cut -f1)
Depends: nodejs (>= $major), nodejs (>= 20.19), nodejs (<< $((major + 1))), systemd, alsa-utils, flite, libstdc++6
Recommends: rtl-sdr, airspy, espeak-ng, ffmpeg, udev, network-manager, systemd-timesyncd
Description: Emergency alerts on air as RDS, verified off air
 Takes alerts from satellite and internet feeds, decides which concern an FM
 station's listeners, airs them, and listens to prove that they went out.
CONTROL
dpkg-deb --root-owner-group -Zgzip --build "$root" "dist/capstan_${version}_$arch.deb" >&2
echo "dist/capstan_${version}_$arch.deb"
