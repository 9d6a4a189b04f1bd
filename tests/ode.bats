#!/usr/bin/env bats
load support/common

@test "the Picard-Fuchs equation of the running example" {
    wc-pfaff "$RUNNING" | wc-ode --var y >ode
    sed -n 2,3p ode | prints 'vars: y' 'params: x'
    lines 'vars: y' 'ideal: (x-y)*y*dy^2 + (x-3*y)*dy - 1' | wc-convert --bare >expected
    wc-convert --bare ode | cmp expected -
}

@test "the ideal comes back from the matrices alone" {
    for name in $(tier small); do
        echo "$name"
        wc-pfaff "$SYSTEMS/$name.wc" | wc-convert --section connection | wc-ode --ideal |
            affirms wc-equal - "$SYSTEMS/$name.wc"
    done
}

@test "a component may have a lower order than the rank" {
    lines 'connection x:' '1/x, 0' '1, 0' >triangular
    for engine in exact modular; do
        wc-ode --engine $engine --var x --bare triangular | prints 'x*dx - 1'
        wc-ode --engine $engine --var x --component 2 --bare triangular | prints 'x*dx^2 - dx'
    done
}

@test "on a line of a large system" {
    wc-pfaff --at x1=2,x2=3,x3=5,x4=7,x5=11 "$SYSTEMS/gkz-quintic.wc" | wc-ode --var x6 |
        wc-stdmon --rank | prints 5
}

@test "bad requests" {
    refuses 'either --var or --ideal' wc-ode "$RUNNING"
    refuses "'z' is not a free variable" wc-ode --var z "$RUNNING"
    refuses 'no component 3' wc-ode --ideal --component 3 "$RUNNING"
    lines 'connection x: y' 'connection y: 0' | refuses 'not integrable' wc-ode --ideal
}
