# Loaded by every suite.
bats_require_minimum_version 1.5.0

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=${BUILD:-$ROOT/build}
SYSTEMS=$ROOT/examples/systems
export ROOT BUILD SYSTEMS PATH=$BUILD/bin:$PATH RUNNING=$SYSTEMS/running-w21.wc
unset MAKEFLAGS MAKELEVEL

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

# Writes its arguments as lines.
lines() { printf '%s\n' "$@"; }

# Standard input must be exactly these lines.
prints() { diff <(lines "$@") -; }

# The names of the systems in a tier.
tier() { awk -v tier="$1" '$2 == tier && $5 != "infinite" { print $1 }' "$SYSTEMS/INDEX.tsv"; }

# A Python that has the module.
python_with() {
    if python3 -c "import $1" 2>/dev/null; then echo python3; else echo /usr/bin/python3; fi
}

# Usage: fails_with STATUS MESSAGE COMMAND...
# The command must exit so, print no data, and have the message on standard error.
fails_with() {
    local expected=$1 message=$2 status=0
    shift 2
    "$@" >"$BATS_TEST_TMPDIR/.out" 2>"$BATS_TEST_TMPDIR/.err" || status=$?
    echo "status $status from $*: $(head -c 600 "$BATS_TEST_TMPDIR/.err")"
    [ "$status" -eq "$expected" ] && [ ! -s "$BATS_TEST_TMPDIR/.out" ] &&
        grep -qF -- "$message" "$BATS_TEST_TMPDIR/.err"
}

refuses() { fails_with 2 "$@"; }

# Usage: denies REASON COMMAND...   The verdict must be false, for that reason.
denies() {
    local reason=$1 status=0 verdict
    shift
    verdict=$("$@") || status=$?
    echo "status $status from $*: $verdict"
    [ "$status" -eq 1 ] && [ "${verdict%%$'\n'*}" = false ] && [[ $verdict == *"$reason"* ]]
}

affirms() { "$@" | sed -n 1p | prints true; }

# Sanitizers reserve more address space than any such limit allows.
skip_if_sanitized() {
    if [[ ${CFLAGS:-} == *-fsanitize=address* ]]; then skip "not under AddressSanitizer"; fi
}

# See encloses.py.
encloses() { "${MPMATH_PYTHON:-$(python_with mpmath)}" "$ROOT/tests/support/encloses.py" "$@"; }
