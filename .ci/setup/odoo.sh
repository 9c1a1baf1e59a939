#!/usr/bin/env bash
# A real Odoo 19 for tests/app/erp, in an environment of its own, with a PostgreSQL cluster that each run copies.
# A second cluster has the module product_expiry too, so that sync is tested with and without it.
set -euo pipefail
umask 022

home="$PWD/.venv/odoo"

if ! compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends postgresql >/dev/null
fi
[ -d "$home/expiry" ] && exit 0

postgres=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
# PostgreSQL does not run as root, and its own user may be unable to enter the clone.
work=$(mktemp -d)
chmod 755 "$work"
as_owner() { (cd "$work" && if ((EUID)); then "$@"; else runuser -u postgres -- "$@"; fi); }
clean_up() {
    [ ! -f "$work/empty/cluster/postmaster.pid" ] || as_owner "$postgres/pg_ctl" -s -D empty/cluster stop
    rm -rf "$work"
}
trap clean_up EXIT

odoo() {
    "$home/bin/python" -m odoo "$@" -c "$home/odoo.conf" --db_host "$work/empty/cluster" --data-dir "$work/empty/files"
}
start() { as_owner "$postgres/pg_ctl" -s -D empty/cluster -l empty/cluster/log start; }
keep_as() {
    as_owner "$postgres/pg_ctl" -s -D empty/cluster stop
    rm -rf "$home/unfinished"
    cp -r "$work/empty" "$home/unfinished"
    mv "$home/unfinished" "$home/$1"
}
add_expiry() {
    start
    odoo server --init product_expiry --skip-auto-install --no-http --stop-after-init
    keep_as expiry
}

if [ -d "$home/empty" ]; then
    cp -r "$home/empty" "$work/empty"
    ((EUID)) || chown -R postgres "$work/empty"
    add_expiry
    exit 0
fi

rm -rf "$home"
python3 -m venv "$home"
"$home/bin/pip" install --quiet --disable-pip-version-check \
    asn1crypto babel beautifulsoup4 cbor2 'chardet<6' cryptography 'docutils<0.22' geoip2 gevent idna jinja2 libsass \
    'lxml<6' lxml-html-clean markupsafe num2words openpyxl passlib 'pillow<13' polib psutil psycopg2-binary \
    pyopenssl 'pypdf<6' python-dateutil python-stdnum pytz qrcode 'reportlab<5' requests rjsmin vobject \
    'werkzeug<3.2' xlrd xlsxwriter xlwt zeep

# Only Debian's unstable suite has Odoo 19. An apt state of its own keeps that suite out of the machine's.
mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' |
    awk -v suite="$(. /etc/os-release && echo "$VERSION_CODENAME")" '$2 == suite && !found++ { print $1 }')
: "${mirror:?apt names no mirror for this release of Debian}"
mkdir -p "$work/apt/lists/partial"
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror sid main" >"$work/apt/sid.list"
sid=(-qq -o "Dir::Etc::SourceList=$work/apt/sid.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$work/apt/lists" -o "Dir::Cache=$work/apt")
((EUID)) || chown _apt "$work/apt"
(cd "$work/apt" && apt-get "${sid[@]}" update && apt-get "${sid[@]}" download odoo-19)
# The translations are most of its size.
dpkg-deb --fsys-tarfile "$work"/apt/odoo-19_*.deb |
    tar -x -C "$("$home/bin/python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')" \
        --exclude='*.po' --strip-components=5 ./usr/lib/python3/dist-packages/odoo

# Odoo would otherwise listen on every interface, run its own jobs, and call its publisher.
cat >"$home/odoo.conf" <<CONF
[options]
db_name = shop
db_user = odoo
http_interface = 127.0.0.1
max_cron_threads = 0
publisher_warranty_url = http://127.0.0.1:1/
smtp_server = 127.0.0.1
log_level = warn
CONF

mkdir "$work/empty"
((EUID)) || chown postgres "$work/empty"
as_owner "$postgres/initdb" -D empty/cluster --username odoo --auth trust --encoding UTF8 --locale C >/dev/null
printf "fsync = off\nlisten_addresses = ''\nunix_socket_directories = '.'\n" >>"$work/empty/cluster/postgresql.conf"
start

odoo server --init purchase_stock,sale_stock,purchase_mrp,stock_dropshipping --skip-auto-install \
    --no-http --stop-after-init
# No call of the API makes the first key.
odoo shell --no-http >"$work/empty/key" <<'PYTHON'
print(env["res.users.apikeys"].with_user(env.ref("base.user_admin")).sudo()._generate(None, "tests", None))
env.cr.commit()
PYTHON

keep_as empty
add_expiry
