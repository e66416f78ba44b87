#!/bin/sh
# Installs, freezes and upgrades the package. Run it as root in a throw-away machine or container that has systemd.
# Usage: image/check-package.sh OLDER.deb NEWER.deb
set -eu
[ $# = 2 ] && [ ! -e /var/lib/capstan ] || { echo "Usage: $0 OLDER.deb NEWER.deb, where Capstan has never run" >&2; exit 2; }
within() {
  limit=$1 && shift
  until "$@" >/dev/null 2>&1; do
    limit=$((limit - 1)) && [ $limit -gt 0 ] || { echo "FAILED: $*" >&2; exit 1; }
    sleep 1
  done
}
flowing() { curl -fs http://127.0.0.1:8080/api/health; }
restarts() { [ "$(systemctl show --value -p NRestarts capstan)" = "$1" ]; }
logged() { journalctl -u capstan | grep -q "$1"; }
api() { curl -fs -b /tmp/cookies -c /tmp/cookies -H 'content-type: application/json' "http://127.0.0.1:8080/api/$@"; }

dpkg -i "$1" >/dev/null
systemctl --quiet is-active capstan
within 30 flowing
echo "ok: installed and ready. $(systemd-analyze security capstan | tail -1)"

mkdir -p /boot/firmware
echo '{"staton": {}}' >/boot/firmware/capstan.json
systemctl start capstan-take-configuration 2>/dev/null || true
grep -q 'Did you mean "station"' /boot/firmware/capstan-problem.txt
echo '{"station": {"callSign": "WWNO"}, "coverage": {"sameCodes": ["022071"]}}' >/boot/firmware/capstan.json
systemctl start capstan-take-configuration
systemctl restart capstan
within 30 flowing
echo "ok: a wrong configuration on the boot partition is refused, and a right one taken up"

account='"name": "engineer", "password": "a long password"'
sleep 1
code=$(journalctl -u capstan | sed -n 's/.*first account is //p' | tail -1)
api first-account -d "{$account, \"code\": \"$code\"}" >/dev/null
api bench/sample -d '{}' >/dev/null
within 90 logged "verified on the bench"
sleep 10
restarts 0
echo "ok: an alert is verified inside the sandbox, and the watchdog is fed"

kill -STOP "$(systemctl show --value -p MainPID capstan)"
within 40 restarts 1
within 30 flowing
echo "ok: restarted when frozen"

dpkg -i "$2" >/dev/null
within 30 flowing
api session -d "{$account}" >/dev/null
api alerts | grep -q '"proof":"verified"'
api status | grep -q '"name":"WWNO"'
echo "ok: the account, the records and the configuration outlive an upgrade"
runuser -u capstan -- capstan doctor
