#!/bin/sh
# Make sure that one need is met: "make", "python PYTHON", "sumo PYTHON" or "browser".
# Installs Debian or Ubuntu packages as root or through passwordless sudo; otherwise prints the command to run.
set -eu

met() {
    case "$1" in
        make) command -v make ;;
        python) "$2" -c 'import ensurepip' ;;
        sumo) "$2" -c 'import subprocess, sumo; subprocess.run([sumo.SUMO_HOME + "/bin/sumo", "-V"], check=True)' ;;
        browser) command -v "${CHROMIUM:-chromium}" || command -v chromium-browser || command -v google-chrome ;;
    esac >/dev/null 2>&1
}

case "$1" in
    make) packages="make" ;;
    python) packages="python3 python3-venv" ;;
    sumo) packages="libx11-6 libxext6 libxrender1 libgl1 libatomic1 libexpat1" ;;
    browser) packages="chromium" ;;
    *) echo "Unknown need: $1" >&2; exit 2 ;;
esac
met "$@" && exit 0

sudo=""
[ "$(id -u)" = 0 ] || sudo="sudo -n"
if command -v apt-get >/dev/null && $sudo true 2>/dev/null; then
    echo "Installing $packages" >&2
    # shellcheck disable=SC2086
    $sudo apt-get update -qq &&
        $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages >/dev/null &&
        met "$@" && exit 0
fi
echo "System packages are missing. On Debian or Ubuntu, run this and try again:" >&2
echo "    sudo apt-get update && sudo apt-get install -y $packages" >&2
exit 1
