#!/usr/bin/env bash
# A real Tryton for tests/app/erp, in an environment of its own, with an empty database that each run copies.
# A second database has the module stock_lot_sled too, so that sync is tested with and without it.
set -euo pipefail

home="$PWD/.venv/tryton"
[ -f "$home/expiry.sqlite" ] && exit 0

python3 -m venv "$home"
"$home/bin/pip" install --quiet 'trytond==8.0.*' 'trytond_stock_supply==8.0.*' 'trytond_stock_lot_sled==8.0.*'
printf 'only-for-the-tests' >"$home/password"
activate() {
    TRYTOND_DATABASE__PATH="$home" TRYTONPASSFILE="$home/password" \
        "$home/bin/trytond-admin" -d new -u "$1" --activate-dependencies --email admin@example.com
}

if [ ! -f "$home/empty.sqlite" ]; then
    rm -f "$home/new.sqlite"
    touch "$home/new.sqlite"
    activate stock_supply
    mv "$home/new.sqlite" "$home/empty.sqlite"
fi
cp "$home/empty.sqlite" "$home/new.sqlite"
activate stock_lot_sled
mv "$home/new.sqlite" "$home/expiry.sqlite"
