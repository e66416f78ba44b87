#!/bin/sh
# Builds a Raspberry Pi OS image. Usage: image/build-image.sh PI_GEN_FOLDER, a checkout of pi-gen's arm64 branch.
set -eu
[ -x "${1:-}/build.sh" ] || { echo "Usage: $0 PI_GEN_FOLDER" >&2; exit 2; }
pi_gen=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."

package=$(image/build-deb.sh arm64)
rm -rf "$pi_gen/stage-capstan"
cp -r image/pi-gen/stage-capstan image/pi-gen/config "$pi_gen"
cp "$package" "$pi_gen/stage-capstan/00-capstan/files/capstan.deb"
touch "$pi_gen/stage2/SKIP_IMAGES"
cd "$pi_gen"
exec ./build.sh
