#!/usr/bin/env bats
load support/common

# Usage: agrees DIGITS REAL IMAGINARY   The last order of the one value on standard input, in JSON.
agrees() {
    "$(python_with mpmath)" -c 'import json, sys, mpmath as mp
mp.mp.dps = 40
found, known = mp.mpc(*json.load(sys.stdin)["values"][0][-1][:2]), mp.mpc(*sys.argv[2:])
assert abs(found - known) <= abs(known) / 10 ** int(sys.argv[1]), (found, known)' "$@"
}

@test "the demo" {
    "$ROOT/examples/demo" >shown
    [ "$(grep -cx true shown)" -eq 3 ]
    # The finite part of the bubble: 2 - gamma - b log((1 + b)/(1 - b)) + I pi b, for b = sqrt(3/5).
    grep -q -- '(-0.1755471456574433[0-9]* + 2.433467205584167[0-9]*\*I' shown
}

@test "the paper's Makefile" {
    cp -r "$ROOT/examples/paper" "$SYSTEMS" .
    make -C paper clean all
    wc-convert --section connection --bare paper/out/eps-ode.wc | prints '0, eps' '0, eps/x'
    affirms wc-epsfac paper/out/cosmo-eps.wc
}

@test "the study passes, and fails when any stored result is edited" {
    cp -r "$ROOT/examples/study" .
    make -C study
    for file in study/results/*; do
        cp "$file" kept
        sed -i '$s/$/ + 1/' "$file"
        run -2 make -C study
        cp kept "$file"
    done
}

@test "the referee's checks pass, and fail when any of the paper's files is edited" {
    cp -r "$ROOT/examples/referee" .
    make -C referee clean check
    for file in referee/paper/*; do
        cp "$file" kept
        sed -i '$s/y/(y + 1)/; $s/W\[2\]/W[3]/' "$file"
        run -2 make -B -C referee
        [[ $output == *false* ]]
        cp kept "$file"
    done
}

@test "the Wishart distribution has the published quantiles, and is plotted" {
    cp -r "$ROOT/examples/wishart" "$SYSTEMS" .
    make -C wishart clean out/distribution.svg
    grep -q '</svg>' wishart/out/distribution.svg
    # arXiv:1201.0472 has the median 1.63785, and 95 % at 4.31600.
    awk '$2 >= 0.5 { print $1; exit }' wishart/out/distribution.tsv | prints 1.7
    awk '$1 == 4.3 { below = $2 } $1 == 4.4 { printf "%.4f\n", below + 0.16 * ($2 - below) }' \
        wishart/out/distribution.tsv | prints 0.9500
}

@test "the bubble has the known finite part above its threshold" {
    cp -r "$ROOT/examples/bubble" .
    make -C bubble clean all
    wc-solve --start s=10 --values-file bubble/out/above.txt --end s=20 --eps-order 0 --to json bubble/bubble.wc |
        encloses 15 'values.1.1=2 - euler + sqrt(Q(4, 5))*(j*pi - 2*atanh(sqrt(Q(4, 5))))'
}

@test "the diagrams' Makefile goes from propagators to a plot" {
    cp -r "$ROOT/examples/diagrams" .
    cd diagrams
    make clean all
    grep -q 'imaginary part' out/kite.svg
    # On the mass shell the kite has a closed form.
    wc-solve out/kite2L-electron.system --start s=-3 --values-file out/kite.start --end s=1 --i0 s \
        --eps-order 0 --digits 10 --to json | encloses 10 'values.7.2=3*zeta(3)/2 - pi**2*log(2)'
    # Past both thresholds, the plot ends at the value that is integrated there.
    read -r real imaginary < <(awk 'END { print $(NF - 2), $(NF - 1) }' out/kite.tsv)
    wc-integrate kite2L-electron.wc --at s=12 --to json | agrees 9 "$real" "$imaginary"
    # The box's first master is the bubble, whose finite part is 2 - gamma - log(-s).
    awk 'END { printf "%s %.8f %.8f\n", $2, $9, $10 }' out/box1L-massless.tsv | prints '5 -0.18665358 3.14159265'
}

@test "the quicker diagrams have their published values" {
    local name point real imaginary digits
    for name in box1L-massless sunrise2L-physical kite2L-five-masses banana3L-unequal-2d; do
        read -r _ point _ real imaginary digits _ < <(grep "^$name" "$ROOT/examples/diagrams/INDEX.tsv")
        wc-integrate "$ROOT/examples/diagrams/$name.wc" --at "$point" --to json | agrees "$digits" "$real" "$imaginary"
    done
}

@test "make -j shares out the work, and after a kill redoes only what was lost" {
    job=(make -f "$ROOT/examples/cluster/Makefile" IDEAL="$SYSTEMS/gkz-quintic.wc" PARTS=4)
    # A stand-in for wc-pfaff that is killed at the third share.
    mkdir dying
    lines '#!/bin/sh' 'case "$*" in *3/4*) kill -KILL $$ ;; esac' \
        "exec '$BUILD/bin/wc-pfaff' \"\$@\"" >dying/wc-pfaff
    chmod +x dying/wc-pfaff
    run -2 env PATH="$PWD/dying:$PATH" "${job[@]}" -j2 -k
    "${job[@]}" -j2 >log
    grep -o -- '--part ./4' log | prints '--part 3/4'
    wc-pfaff "$SYSTEMS/gkz-quintic.wc" | cmp out/connection.wc -
}

@test "GNU parallel shares out the work" {
    "$ROOT/examples/cluster/with-parallel" "$SYSTEMS/gkz-quintic.wc" 3 'my shares'
    wc-pfaff "$SYSTEMS/gkz-quintic.wc" | cmp 'my shares/connection.wc' -
}
