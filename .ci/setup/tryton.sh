#!/usr/bin/env bash
# A real Tryton for tests/app/erp, in an environment of its own, with an empty database that each run copies.
set -euo pipefail

home="$PWD/.venv/tryton"
[ -f "$home/empty.sqlite" ] && exit 0

python3 -m venv "$home"
"$home/bin/pip" install --quiet 'trytond==8.0.*' 'trytond_stock_supply==8.0.*'
rm -f "$home/new.sqlite"
touch "$home/new.sqlite"
printf 'only-for-the-tests' >"$home/password"
TRYTOND_DATABASE__PATH="$home" TRYTONPASSFILE="$home/password" \
    "$home/bin/trytond-admin" -d new -u stock_supply --activate-dependencies --email admin@example.com
mv "$home/new.sqlite" "$home/empty.sqlite"
