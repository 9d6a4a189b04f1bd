#!/usr/bin/env bats
load support/common

# The result must be an eps-form, and its matrix must lead there in exact arithmetic.
reduces() {
    wc-epsform "$@" >form
    affirms wc-epsfac --power 1 form
    wc-gauge --engine exact --matrix form "${@: -1}" | affirms wc-equal - form
}

@test "from an ideal to its canonical form, with a true basis" {
    for name in eps-ode cosmo2; do
        wc-pfaff "$SYSTEMS/$name.wc" >connection
        reduces connection
        affirms wc-verify --exact form
        affirms wc-poles --dlog form
        wc-epsform "$SYSTEMS/$name.wc" | cmp form -
    done
}

@test "Appell's functions, with parameters that are integers plus multiples of eps" {
    wc-subst -s a=1+eps -s b1=2*eps -s b2=-1+5*eps -s c=2-3*eps "$SYSTEMS/appell-f1.wc" |
        wc-pfaff >f1
    reduces f1
}

@test "further parameters, in the letters and in the exponents" {
    lines 'connection x:' '(1 + a*eps)/x, 0' '1/(x - z)^3, (eps - 2)/(x - z)' >system
    reduces system
}

@test "letters of higher degree, with residues that are not rational" {
    lines 'connection x:' '(eps*(x + 1) + 2*x)/(x^2 + 1), 0' \
        '1/(x^3 - 2)^2, (eps*x - 3*x^2)/(x^3 - 2)' >system
    reduces system
}

@test "an apparent singularity that moves with eps" {
    lines 'connection x: eps/x + 2*(2*x + eps)/(x^2 + eps*x + 1)' >system
    wc-epsform system | sed -n '4,$p' |
        prints 'connection x:' '  eps/x' matrix: '  1/(x^2 + x*eps + 1)^2' end
}

@test "the output does not depend on the seed, the threads or the engine" {
    wc-epsform "$SYSTEMS/cosmo2.wc" >first
    wc-epsform --seed 9 -j 1 "$SYSTEMS/cosmo2.wc" | cmp first -
    lines 'x*(1-x)*dx^2 + (1 + 4*h - (3*h + 2)*x)*dx - 2*h*(h + 1)' >gauss
    wc-epsform --eps h gauss | cmp <(wc-epsform --eps h --engine exact gauss) -
}

@test "a form that is one already stays as it is" {
    lines 'connection x: eps/(x^2 - 2)' | wc-epsform --bare |
        prints 'connection x:' '  eps/(x^2 - 2)' matrix: '  1'
}

@test "a half-integer names its root, and the rule suggested removes it" {
    lines 'connection x:' '0, 0' '1/(x - 4), (1/2 + eps)/x - 1/(2*(x - 4))' >system
    fails_with 1 'in block {2}, the residue at the letter x has the eigenvalue eps + 1/2' \
        wc-epsform system
    grep -qF 'the square root of (x)*(x - 4) is needed' .err
    wc-subst -s "$(sed "s/.*wc-subst -s '\([^']*\)'.*/\1/" .err)" --new-vars y system >rational
    reduces rational
    lines 'connection x: (1/2 + eps)/(x - 3)' | fails_with 1 "'x=y^2 + 3' --new-vars y" wc-epsform
}

@test "other obstructions" {
    lines 'connection x: eps/x + 1/x^2' | fails_with 1 'irregular singular point at the letter x' \
        wc-epsform
    lines 'connection x: eps/x + 1' | fails_with 1 'x = infinity' wc-epsform
    lines 'connection x: eps^2/x' | fails_with 1 'eigenvalue eps^2' wc-epsform
    lines 'connection x: (a + eps)/x' | fails_with 1 'eigenvalue a + eps' wc-epsform
    lines 'connection x: eps/(x - eps)' | fails_with 1 'moves with eps' wc-epsform
}

@test "a coupling that no constant matrix frees of eps is an obstruction" {
    lines 'connection x:' '0, 0' 'eps/x + eps^2/(x - 1), 0' >below
    lines 'connection x:' 'eps/x, 0, 0' '1/(x - 1), 2*eps/x, 0' \
        '0, eps/(x - 2) + eps^2/(x + 3), 5*eps/x' >last
    for engine in auto exact; do
        fails_with 1 'coupling of block {2} to block {1}' wc-epsform --engine $engine below
        fails_with 1 'coupling of block {3} to block {2}' wc-epsform --engine $engine last
    done
}

@test "an obstruction rules out forms with simple poles only" {
    # With g = diag(1, eps) this is eps times a matrix free of eps, with a double pole.
    lines 'connection x:' '0, eps^2/x^2' '1, 0' | fails_with 1 'with simple poles' wc-epsform
}

@test "a search that ends without a proof says where it stopped" {
    lines 'connection x: (eps + 501)/x' | fails_with 3 'stopped in block {1}' wc-epsform
}

@test "bad input" {
    lines 'connection x: eps*y' 'connection y: 0' | refuses 'not integrable' wc-epsform
    lines 'connection x: d/x' | refuses 'wc-subst' wc-epsform
}

@test "random forms, scrambled by random gauge matrices, are recovered" {
    "$BUILD/tests/scrambled"
}
