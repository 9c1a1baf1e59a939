#!/usr/bin/env bash
# For tests/app/openapi/test_clients.py. The generator's dependencies clash with ours, so it gets an environment of its own.
set -euo pipefail

if [ ! -x .venv/clients/bin/openapi-python-client ]; then
    python3 -m venv .venv/clients
    .venv/clients/bin/pip install --quiet --disable-pip-version-check openapi-python-client==0.29.1
fi
