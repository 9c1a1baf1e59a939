#!/usr/bin/env bash
# For tests/app/web/test_firefox.py. Debian has Firefox, but not the program that drives it.
set -euo pipefail

if ! command -v geckodriver >/dev/null && [ ! -x .venv/gecko/bin/geckodriver ]; then
    command -v micromamba >/dev/null || { echo "Install geckodriver, or micromamba to fetch it." >&2; exit 1; }
    micromamba create -y -q -p "$PWD/.venv/gecko" -c conda-forge geckodriver
fi
