#!/usr/bin/env bats
# wc-epsform --roots, and the letters of its results.
load support/common

INTEGRALS=$ROOT/examples/integrals

# The result must be an eps-form, and its matrix must lead there in exact arithmetic.
reduces() {
    wc-epsform --roots "$1" >form
    affirms wc-epsfac --power 1 form
    wc-gauge --matrix form "$1" | affirms wc-equal - form
}

radicands() { sed -n 's/^  r[0-9]* = sqrt(\(.*\))$/\1/p' form; }

@test "one-loop integrals take the roots of their Gram and Cayley determinants" {
    wc-euler "$INTEGRALS/triangle.wc" >system
    reduces system
    radicands | prints 'p1^2 - 2*p1*p2 - 2*p1*p3 + p2^2 - 2*p2*p3 + p3^2'
    wc-euler "$INTEGRALS/box-massive.wc" >system
    reduces system
    radicands | prints 's^2 - 4*s*m' '-4*m*t + t^2' '-4*s^2*m*t + s^2*t^2 - 4*s*m*t^2'
    wc-epsform --roots --engine exact system | cmp form -
    wc-epsform --roots --seed 5 -j 1 system | cmp form -
}

@test "the letters are found, and give the connection back" {
    for name in bubble:6 triangle:6 box-massive:10 pentagon:21; do
        wc-euler "$INTEGRALS/${name%:*}.wc" | wc-epsform --roots >form
        wc-poles --dlog --to json form | python3 -c 'import json, sys
verdict = json.load(sys.stdin)
assert verdict["result"] and len(verdict["letters"]) == int(sys.argv[1]), verdict["letters"]
print(json.dumps({key: verdict[key] for key in ("roots", "letters", "dlog")}))' "${name#*:}" >dlog.json
        wc-convert --vars "$(sed -n 's/^vars: //p' form)" dlog.json | affirms wc-equal - form
    done
}

@test "no more roots than are needed, with the sign that keeps the residues rational" {
    lines 'connection x:' '(eps + 1/2)/x, 0, 0' '0, (2*eps + 1/2)/(x + 1), 0' \
        '0, 0, 1/(2*x) + (eps - 1/2)/(x + 1)' >system
    reduces system
    radicands | prints x 'x + 1'
    lines 'connection x:' '0, 0' 'eps/(x*(4*x - 1)), -2/(4*x - 1)' >system
    reduces system
    radicands | prints '-4*x + 1'
    wc-poles --dlog form | sed -n 3p | grep -qF 'sqrt(-4*x + 1) + 1'
    wc-epsform "$SYSTEMS/cosmo2.wc" | cmp - <(wc-epsform --roots "$SYSTEMS/cosmo2.wc")
}

@test "a letter may need the root of a number" {
    echo 'connection x: eps/((x + 1)*sqrt(x^2 - 4*x)) + eps/((x - 1)*sqrt(x^2 - 4*x))' |
        wc-poles --dlog >verdict
    sed -n 1p verdict | prints true
    grep -qF 'sqrt(5)' verdict
    grep -qF 'sqrt(-3)' verdict
}

@test "letters that are not found give status 3" {
    echo 'connection x: eps/sqrt(x^3 - x)' | fails_with 3 'not all letters were found' wc-poles --dlog
    echo 'connection x: eps/(x^2*sqrt(x + 1))' | fails_with 3 '--letters' wc-poles --dlog
}

@test "status 1 has a proof, and status 3 names the block" {
    echo 'connection x: (eps + 1/3)/x' | fails_with 1 'even with square roots: in block {1}' wc-epsform --roots
    echo 'connection x: (eps + 1/2)/x' | fails_with 1 '--roots' wc-epsform
    wc-euler "$INTEGRALS/kite.wc" | fails_with 1 'bundle is not trivial' wc-epsform --roots
    # The periods of an elliptic curve, times a root.
    wc-euler --over u --vars z -e '(z + 1)^(1/2)*(u*(1 - u)*(1 - z*u))^(eps - 1/2)' |
        fails_with 3 'stopped in block {1, 2}' wc-epsform --roots
    # An integral of the second kind.
    lines 'connection x:' '0, 0' 'eps/(x - 2)^2/(x^3 - x), -(3*x^2 - 1)/(2*(x^3 - x))' |
        fails_with 3 'stopped in block {2}: its coupling to block {1}' wc-epsform --roots
}

@test "an ideal and its basis cannot follow, and a note says so" {
    echo 'x*dx - eps - 1/2' | wc-epsform --roots 2>note >form
    grep -q 'the ideal and the basis are left out' note
    wc-convert --section connection --bare form | prints 'eps/x'
    wc-convert --section matrix --bare form | prints 'sqrt(x)/x'
}
