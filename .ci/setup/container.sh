#!/usr/bin/env bash
# For tests/deploy/test_container.py: buildah, and a stand-in for the Dockerfile's base image that needs no image
# registry. Like that image, it is a minimal Debian with Python 3.11 and no compiler.
set -euo pipefail

if ! command -v buildah >/dev/null || ! command -v debootstrap >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends buildah debootstrap >/dev/null
fi

base=.venv/base-image.tar
if [ ! -f "$base" ]; then
    root=$(mktemp -d)
    trap 'rm -rf --one-file-system "$root"' EXIT
    chmod 755 "$root"
    debootstrap --variant=minbase --include=python3-venv,python-is-python3,ca-certificates bookworm "$root" >/dev/null
    mkdir -p .venv
    tar -C "$root" --exclude='./dev/*' --exclude='*.deb' -cf "$base.part" .
    mv "$base.part" "$base"
fi
