#!/usr/bin/env bats
# The results of arXiv:2504.01362.
load support/common

@test "the Gröbner basis in D" {
    wc-gb --weyl --bare "$RUNNING" | prints 'x*y*dy^2 - y^2*dy^2 + x*dy - 3*y*dy - 1' \
        'x*dx + y*dy + 1' 'y*dx*dy + dx + y*dy^2 + dy'
}

@test "the Gröbner basis in R" {
    wc-gb --bare "$RUNNING" | prints 'x*y*dy^2 - y^2*dy^2 + x*dy - 3*y*dy - 1' 'x*dx + y*dy + 1'
}

@test "standard monomials follow the weights" {
    wc-stdmon --bare "$RUNNING" | prints 1 dy
    wc-stdmon --bare -w 1,2 "$RUNNING" | prints 1 dx
}

@test "a normal form and a remainder" {
    wc-nf --bare -e 'dx*dy' "$RUNNING" | prints '-(x + y)/(x*(x - y))*dy - 1/(x*(x - y))'
    lines 'x*dx + y*dy + 1' | wc-nf --bare --divide -e dx | prints '-y/x*dy - 1/x'
}

@test "the connection matrices, on every engine" {
    for engine in auto exact modular; do
        wc-pfaff --bare --engine $engine "$RUNNING" | prints \
            '-1/x, -y/x' '-1/(x*(x - y)), -(x + y)/(x*(x - y))' '' \
            '0, 1' '1/(y*(x - y)), -(x - 3*y)/(y*(x - y))'
    done
}

@test "the basis 1, dx" {
    wc-pfaff "$RUNNING" >connection
    wc-gauge --bare --basis '1, dx' --print-matrix connection | prints '1, 0' '-1/x, -y/x'
    lines '0, 1' '-1/(x*(x - y)), -(3*x - y)/(x*(x - y))' '' \
        '-1/y, -x/y' '1/(y*(x - y)), (x + y)/(y*(x - y))' >expected
    wc-pfaff --bare --basis '1, dx' "$RUNNING" | diff expected -
    wc-gauge --bare --basis '1, dx' connection | diff expected -
    lines '1, 0' '-1/x, -y/x' >g
    wc-gauge --bare --matrix g connection | diff expected -
}

@test "a companion matrix" {
    wc-pfaff --bare "$SYSTEMS/companion.wc" | prints '0, 1, 0' '0, 0, 1' '-1/x, (x + 1)/x, 0'
}

@test "an ODE is eps-factorized in the basis 1, dx/eps" {
    wc-pfaff --bare --basis '1, dx/eps' "$SYSTEMS/eps-ode.wc" | prints '0, eps' '0, eps/x'
    wc-pfaff --basis '1, dx/eps' "$SYSTEMS/eps-ode.wc" | wc-epsfac | prints true 'k = 1'
}

@test "the cosmological correlator becomes eps-factorized" {
    wc-pfaff --basis '1, dx, dy, dx*dy' "$SYSTEMS/cosmo2.wc" >connection
    denies 'of connection x' wc-epsfac connection
    wc-gauge --matrix "$ROOT/examples/paper/cosmo2-gauge.wc" connection >gauged
    wc-epsfac gauged | prints true 'k = 1'
    affirms wc-verify --exact gauged
}
