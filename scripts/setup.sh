# Shared by the scripts in this folder, which set $root first: the environment and the system's packages.

venv="$root/.venv"

say() { printf '%s\n' "$*" >&2; }
die() { say "$*"; exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }

# Installs Debian packages as root. Anyone else is told what to install, and it fails.
system_install() {
    if [ "$(id -u)" != 0 ] || ! has apt-get; then
        say "Missing from this machine. On Debian or Ubuntu: sudo apt-get install $*"
        return 1
    fi
    say "Installing $*"
    [ -n "${apt_updated:-}" ] || apt-get update -qq >&2 || return 1
    apt_updated=yes
    DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
        -o DPkg::Lock::Timeout=120 "$@" >/dev/null
}

find_python() {
    for name in ${PYTHON:-} python3 python3.14 python3.13 python3.12 python3.11 python; do
        "$name" -c 'import sys; sys.exit(1) if sys.version_info < (3, 11) else print(sys.executable)' \
            2>/dev/null && return
    done
    die "Gradeline needs Python 3.11 or later. Install it, or set PYTHON to its path."
}

find_uv() {
    for uv in "$venv/bin/uv" uv; do
        "$uv" --version >/dev/null 2>&1 && return
    done
    if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
        "$venv/bin/python" -c 'import ensurepip' 2>/dev/null || system_install python3-venv || exit 1
        "$venv/bin/python" -m ensurepip >/dev/null
    fi
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check uv >&2
    uv="$venv/bin/uv"
}

lock_state() { { echo "$root"; cat "$root/uv.lock" "$root/pyproject.toml"; } | cksum; }

# is_installed run|dev
is_installed() {
    [ "$1" = run ] || [ -x "$venv/bin/pytest" ] || return 1
    [ -x "$venv/bin/python" ] && [ "$(cat "$venv/.installed-$1" 2>/dev/null)" = "$(lock_state)" ]
}

# install_packages run|dev: what uv.lock names, without or with the test tools. It removes nothing.
install_packages() {
    is_installed "$1" && return
    say "Installing Python packages into .venv"
    # An environment's scripts hold its path, so one that has been moved is made again.
    if ! "$venv/bin/python" -c '' 2>/dev/null || ! grep -qF "$venv" "$venv/bin/activate"; then
        python=$(find_python)
        "$python" -m venv --clear --without-pip "$venv"
    fi
    find_uv
    groups=--no-dev
    [ "$1" = run ] || groups=--all-groups
    UV_PROJECT_ENVIRONMENT="$venv" VIRTUAL_ENV="$venv" "$uv" sync --quiet --frozen --inexact \
        "$groups" --project "$root" --python "$venv/bin/python" >&2
    lock_state | tee "$venv/.installed-run" >"$venv/.installed-$1"
}

need_pango() {
    "$venv/bin/python" -W ignore -c 'import weasyprint' >/dev/null 2>&1 ||
        system_install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core
}

need_chromium() {
    has chromium-headless-shell && return
    # Ubuntu's package is only a pointer to a snap, so Playwright's own build is used there.
    if grep -qx 'ID=debian' /etc/os-release 2>/dev/null && [ "$(id -u)" = 0 ]; then
        system_install chromium-headless-shell || system_install chromium && return
    fi
    has chromium || has chromium-browser && return
    if [ "$(id -u)" = 0 ]; then set -- --with-deps; else set --; fi
    "$venv/bin/playwright" install "$@" chromium >&2
}

need_poppler() {
    has pdftotext || system_install poppler-utils
}

need_postgresql() {
    "$root/scripts/postgres" find >/dev/null 2>&1 || system_install postgresql
}
