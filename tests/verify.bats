#!/usr/bin/env bats
load support/common

@test "the results for the small systems are accepted" {
    for name in $(tier small); do
        echo "$name"
        wc-gb "$SYSTEMS/$name.wc" | affirms wc-verify
        wc-pfaff "$SYSTEMS/$name.wc" | affirms wc-verify
    done
}

@test "--exact, with a basis that does not hold 1" {
    for engine in exact modular; do
        wc-pfaff --basis 'dx, dy' "$RUNNING" | affirms wc-verify --exact --engine $engine
    done
    wc-pfaff "$SYSTEMS/cosmo2.wc" | wc-verify --exact --engine modular >verdict
    grep -q 'annihilation are proved in exact arithmetic' verdict
}

@test "wrong connections are rejected, by every engine" {
    wc-pfaff "$RUNNING" >right
    sed 's|x - 3\*y|x - 2*y|' right >coefficient
    sed 's|^  1$|  dy|; t; s|^  dy$|  1|' right >swapped
    sed 's|^  -1/x, -y/x|  0, -y/x|; s|-(x + y)/(x\*(x - y))|& + 1/x|' right >twisted
    affirms wc-integrable twisted
    lines 'ideal: dx^2 - 1' 'basis: 1' 'connection x: 1' >quotient
    lines 'ideal: dx^2 - 1' 'connection x: 1' >unnamed
    for options in '--engine exact' '--engine modular' '--engine modular --exact'; do
        read -ra flags <<<"$options"
        denies 'connection y: entry (2, 2)' wc-verify "${flags[@]}" coefficient
        denies 'connection x: entry (1, 1)' wc-verify "${flags[@]}" swapped
        denies 'connection x: entry (1, 1)' wc-verify "${flags[@]}" twisted
        denies 'the rank is 2' wc-verify "${flags[@]}" quotient
        denies 'the ideal has rank 2' wc-verify "${flags[@]}" unnamed
    done
}

@test "a Gröbner basis must be the reduced one" {
    claim() { lines 'vars: x, y' 'ideal: dx^2 - 1, dy - dx' "groebner: $1" >claim; }
    claim 'dx - dy, x*dy^2 - x' && affirms wc-verify claim
    claim 'dy^2 - 1' && denies 'leads with dx is missing' wc-verify claim
    claim 'dy^2 - 1, dx + dy' && denies 'element 2 is not in the ideal' wc-verify claim
    claim 'dy^2 - 1 + dx - dy, dx - dy' && denies 'element 1 is not reduced' wc-verify claim
    claim 'dy^2 - 1, dx - dy, dx^2 - 1' && denies 'element 3 is redundant' wc-verify claim
}

@test "infinite rank, and bases in D" {
    wc-gb "$SYSTEMS/heat.wc" | affirms wc-verify
    wc-gb "$SYSTEMS/heat.wc" | sed 's/^end/basis: 1\nend/' | denies 'infinite' wc-verify
    wc-gb --weyl "$RUNNING" | sed '/y\*dx\*dy/d' | denies 'is missing' wc-verify
}

@test "values, and letters" {
    wc-pfaff --at x=2,y=1 "$RUNNING" >point
    affirms wc-verify --exact point
    sed 's|-3/2|-5/2|' point | denies 'connection x: entry (2, 2)' wc-verify
    wc-poles --orders "$RUNNING" >letters
    affirms wc-verify letters
    sed 's|^  x - y$|  x + y|' letters | denies 'letters: element 3' wc-verify
}

@test "there must be something to verify" {
    refuses 'claims nothing' wc-verify "$RUNNING"
    lines 'connection x: 1' | refuses 'no ideal' wc-verify
}
