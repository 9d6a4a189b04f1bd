#!/usr/bin/env bats
# The classical systems, against the values in expected/.
load support/common

matches() { python3 "$ROOT/tests/support/compare_at_point.py" "$ROOT/tests/expected/$1.json"; }

# The stored point as an argument for --at, without the names given.
point() {
    python3 -c 'import json, sys
point = json.load(open(sys.argv[1]))["point"]
print(",".join(f"{k}={v}" for k, v in point.items() if k not in sys.argv[2:]))' \
        "$ROOT/tests/expected/$1.json" "${@:2}"
}

@test "every rank" {
    while read -r name _ _ _ rank; do
        wc-stdmon --rank "$SYSTEMS/$name.wc" | prints "$rank"
    done < <(tail -n +2 "$SYSTEMS/INDEX.tsv")
}

@test "the pipeline on the small systems" {
    for name in $(tier small); do
        echo "$name"
        wc-gb <"$SYSTEMS/$name.wc" | wc-pfaff --to json | wc-integrable --pass | matches "$name"
    done
}

@test "the pipeline on hard systems" {
    for name in gkz-box-1mass gkz-quintic gkz-table3x3 lauricella-d8-sym lauricella-c4-num; do
        echo "$name"
        wc-gb <"$SYSTEMS/$name.wc" | wc-pfaff --to json | wc-integrable --pass | matches $name
    done
}

@test "the engines print the same bytes" {
    for name in $(tier small); do
        echo "$name"
        for tool in wc-gb wc-pfaff; do
            $tool --engine exact "$SYSTEMS/$name.wc" >expected
            $tool --engine modular --seed 7 -j 3 "$SYSTEMS/$name.wc" | cmp expected -
        done
    done
}

@test "the kernels print the same bytes" {
    WEYLCONN_KERNEL=portable wc-pfaff "$SYSTEMS/gkz-box-1mass.wc" >expected
    for kernel in avx2 ifma; do
        if WEYLCONN_KERNEL=$kernel wc-stdmon "$RUNNING" >/dev/null; then
            WEYLCONN_KERNEL=$kernel wc-pfaff "$SYSTEMS/gkz-box-1mass.wc" | cmp expected -
        fi
    done
    refuses 'the kernel is' env WEYLCONN_KERNEL=abacus wc-pfaff "$RUNNING"
}

@test "Gröbner bases in D are Singular's" {
    for expected in "$ROOT"/tests/expected/*.weyl; do
        name=$(basename "$expected" .weyl)
        echo "$name"
        wc-gb --weyl "$SYSTEMS/$name.wc" >ours
        # wc-verify compares up to constant factors and the order of the elements.
        { sed '/^weyl-groebner:/q' ours && cat "$expected" && echo end; } | affirms wc-verify
    done
}

@test "points, lines and slices of the largest systems" {
    wc-pfaff --to json --at "$(point gkz-box-3mass)" "$SYSTEMS/gkz-box-3mass.wc" |
        matches gkz-box-3mass
    wc-pfaff --to json --at "$(point gkz-box-3mass x13 eps)" "$SYSTEMS/gkz-box-3mass.wc" |
        matches gkz-box-3mass
    wc-pfaff --to json --at "$(point gkz-sunrise-3mass x1 x5 x9)" "$SYSTEMS/gkz-sunrise-3mass.wc" |
        wc-integrable --pass | matches gkz-sunrise-3mass
}

@test "each stage of the pipeline is optional" {
    wc-pfaff "$SYSTEMS/cosmo2.wc" >direct
    wc-gb "$SYSTEMS/cosmo2.wc" | wc-stdmon --to json | wc-pfaff | cmp direct -
    wc-pfaff direct | cmp direct -
}
