# The short check of the Windows build, for `run` to source once it has $work and a Python.
# Its downloads and set-up go on beside the other checks. `check_under_wine` then runs it.

wine_packages="wine wine64 xvfb binutils-mingw-w64-x86-64"

has_wine() {
    # shellcheck disable=SC2086
    dpkg -s $wine_packages >/dev/null 2>&1
}

prepare_wine() {
    # shellcheck disable=SC2086
    has_wine || { apt-get update -qq && nice apt-get install -y -qq --no-install-recommends $wine_packages; } || return
    nice python -m tools.windows --work "$work/wine" prepare
}

if [ "$(uname -m)" = x86_64 ] && command -v apt-get >/dev/null && { [ "$(id -u)" = 0 ] || has_wine; }; then
    prepare_wine >"$work/wine.log" 2>&1 &
    preparing=$!
    trap 'wait; rm -rf "$work"' EXIT # to stop apt half-way would leave the system broken

    check_under_wine() {
        echo "+ the check under Wine"
        wait "$preparing" || { cat "$work/wine.log"; return 1; }
        python -m tools.windows --work "$work/wine" --minutes 5 check
    }
else
    check_under_wine() {
        echo "Not run: the check under Wine needs Debian or Ubuntu on x86-64, with $wine_packages."
    }
fi
