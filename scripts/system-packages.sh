#!/usr/bin/env bash
# Install what is missing for building ("build") where apt is available; elsewhere, say what it is.
set -euo pipefail

missing=()
command -v c++ >/dev/null || missing+=(g++)
"${PYTHON:-python3}" -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
[ ${#missing[@]} -gt 0 ] || exit 0

if ! command -v apt-get >/dev/null; then
  echo "Please install what Debian calls: ${missing[*]}" >&2
  exit 1
fi
sudo=$([ "$(id -u)" = 0 ] || echo sudo)
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
