#!/usr/bin/env bats
# wc-gb, wc-stdmon, wc-nf, wc-pfaff, wc-gauge, wc-integrable and wc-epsfac, beyond the paper.
load support/common

@test "a stated Gröbner basis is never trusted" {
    lines 'vars: x, y' 'weights: 2, 1' 'groebner: x*dx^2 - y*dy^2 + dx - dy, x*dx + y*dy + 1' |
        wc-stdmon --bare | prints 1 dy
    lines 'vars: x' 'ideal: dx^2 - 1' 'groebner: dx - 1' >foreign
    for engine in exact modular; do
        for tool in wc-gb wc-stdmon wc-pfaff; do
            refuses 'foreign:3:11: element 1 of groebner is not in' $tool --engine $engine foreign
        done
    done
}

@test "infinite rank names its direction" {
    lines 'vars: x, y' 'ideal: dx^2 - 1' >ideal
    wc-stdmon --rank ideal | prints infinite
    refuses 'ideal:2:1: the rank is infinite in the direction of y' wc-stdmon ideal
    refuses 'in the direction of y' wc-pfaff ideal
}

@test "finite rank is enough, and coefficients may be rational" {
    lines 'dx + 3*x^2/(x^3 - y^2)^2' 'dy - 2*y/(x^3 - y^2)^2' | wc-pfaff --bare |
        prints '-3*x^2/(x^3 - y^2)^2' '' '2*y/(x^3 - y^2)^2'
}

@test "operators to reduce come from options, files and the document" {
    lines 'dx^3' 'dx^4' >further
    lines 'dx^2 - x' | wc-nf --bare -e 'dx^2' -f further -e 'k*dx' |
        prints x 'x*dx + 1' '2*dx + x^2' 'k*dx'
    lines 'ideal: dx^2 - x' 'operators: dx^2' | wc-nf --bare | prints x
    refuses 'no operators' wc-nf "$RUNNING"
    refuses '-e:1:4: unknown name k' wc-nf -e 'dx*k' "$SYSTEMS/cosmo2.wc"
}

@test "--divide takes the divisors as listed" {
    lines 'dx - 1' 'dx - 2' | wc-nf --divide --bare -e dx | prints 1
    lines 'dx - 2' 'dx - 1' | wc-nf --divide --bare -e dx | prints 2
    lines 'dx - 2' 'dx - 1' | wc-nf --bare -e dx | prints 0
}

@test "a basis that is short or dependent says where" {
    for engine in exact modular; do
        refuses '--basis:1:1: the basis is too short' wc-pfaff --engine $engine --basis 1 "$RUNNING"
        refuses '--basis:1:4: element 2 of the basis, x*dx + y*dy, depends' \
            wc-pfaff --engine $engine --basis '1, x*dx + y*dy' "$RUNNING"
        refuses 'element 3 of the basis' wc-pfaff --engine $engine --basis '1, dx, dy' "$RUNNING"
    done
}

@test "--at writes the matrices of the free variables, or all at a point" {
    for engine in exact modular; do
        wc-pfaff --engine $engine --at 'y=1/2' "$RUNNING" | sed -n '/^at:/p; /^connection/,$p' |
            prints 'at: y=1/2' 'connection x:' '  -1/x, -1/(2*x)' \
                '  -2/(x*(2*x - 1)), -(2*x + 1)/(x*(2*x - 1))' end
        wc-pfaff --engine $engine --at 'x=2, y=1' --bare "$RUNNING" |
            prints '-1/2, -1/2' '-1/2, -3/2' '' '0, 1' '1, 1'
        refuses 'pole of entry (2, 1) of connection x' \
            wc-pfaff --engine $engine --at 'x=1, y=1' "$RUNNING"
    done
    refuses "--at:1:1: 'q' is not a variable" wc-pfaff --at q=1 "$RUNNING"
    refuses '--at:1:3: expected a number' wc-pfaff --at x=y "$RUNNING"
}

@test "--at gives the value of the generic answer, or finds its pole" {
    wc-pfaff "$SYSTEMS/gkz-0134-generic.wc" | wc-convert --section connection >generic
    for values in b1=1,b2=3 b1=0,b2=-1/2,x2=0 x3=0; do
        run wc-pfaff --engine exact --at $values --bare generic
        expected="$status $output"
        run wc-pfaff --engine modular --at $values --bare "$SYSTEMS/gkz-0134-generic.wc"
        [ "$status $output" = "$expected" ]
    done
    # Here the rank of the ideal jumps.
    refuses 'pole' wc-pfaff --at b1=1,b2=2 "$SYSTEMS/gkz-0134-generic.wc"
}

@test "--form shows one matrix of 1-forms" {
    wc-pfaff --form "$RUNNING" | sed -n 1p | prints '-1/x*dx, -y/x*dx + dy'
    refuses 'text or latex only' wc-pfaff --form --to json "$RUNNING"
}

@test "wc-gauge keeps the basis true through repeated changes" {
    lines 'x, 1' '0, y' >g
    wc-pfaff "$RUNNING" | wc-gauge --matrix g >once
    wc-convert --section basis --bare once | prints 'dy + x' 'y*dy'
    wc-gauge --matrix g once | wc-gauge --basis 'dx, dy' | wc-gauge --inverse --matrix g |
        affirms wc-verify --exact
    wc-gauge --inverse --matrix g once | cmp <(wc-pfaff "$RUNNING") -
    wc-gauge --inverse --print-matrix --bare --matrix g once | prints '1/x, -1/(x*y)' '0, 1/y'
}

@test "wc-gauge works on matrices alone" {
    wc-pfaff "$RUNNING" | wc-convert --section connection >bare
    wc-gauge --basis '1, dx' --bare bare | cmp <(wc-pfaff --basis '1, dx' --bare "$RUNNING") -
    echo '{{x}}' >g
    lines 'connection x: 0' | wc-gauge --matrix g --bare | prints '1/x'
    lines 'connection x: 0' | wc-gauge --inverse --matrix g --bare | prints '-1/x'
}

@test "wc-gauge refuses a bad matrix, and a connection that is not the ideal's" {
    wc-pfaff "$RUNNING" >connection
    lines 'x, y' 'x^2, x*y' >singular
    refuses 'singular:1:1: the gauge matrix is singular: row 2' wc-gauge --matrix singular connection
    lines x >small
    refuses 'has 1 rows, but the rank is 2' wc-gauge --matrix small connection
    sed 's|-y/x$|y/x|' connection >edited
    refuses 'entry (1, 2) of connection x does not belong' wc-gauge --basis '1, dx' edited
    refuses 'either --basis or --matrix' wc-gauge connection
}

@test "wc-integrable names the pair and the entry" {
    lines 'connection x: y' 'connection y: x' 'connection z: x' >twisted
    denies 'x and z fails in entry (1, 1)' wc-integrable twisted
    denies 'x and z' wc-integrable --exact twisted
    run -1 wc-integrable --to json twisted
    [[ $output == '{"result": false, "variables": ["x", "z"], "entry": [1, 1],'* ]]
}

@test "true says what it rests on" {
    wc-integrable "$RUNNING" | grep -q 'at most 2^-64'
    wc-integrable --exact "$RUNNING" | prints true 'proved in exact arithmetic'
    wc-pfaff --at x=2,y=1 "$RUNNING" | refuses 'taken at a point' wc-integrable
}

@test "--pass copies a document that passes, and nothing else" {
    lines '# a comment' 'connection x: y' 'connection y: x' >flat
    wc-integrable --pass flat | cmp flat -
    lines 'connection x: y' 'connection y: 0' | fails_with 1 'false: ' wc-integrable --pass
}

@test "wc-epsfac finds any power, of any symbol" {
    lines 'connection x:' '1/(ϵ^2*x), 0' '0, 3/ϵ^2' | wc-epsfac | prints true 'k = -2'
    lines 'connection x: h*x' | wc-epsfac --eps h | prints true 'k = 1'
    lines 'params: eps' 'connection x: 0' | affirms wc-epsfac --power 5
    lines 'connection x: eps/x' | denies 'the power asked for is 2' wc-epsfac --power 2
    lines 'connection x:' 'eps, 0' '0, 1' | denies 'entry (2, 2)' wc-epsfac
    lines 'connection x: eps/(x + eps)' | denies 'not a power' wc-epsfac
    lines 'connection x: ep*eps' | refuses 'choose one with --eps' wc-epsfac
    lines 'connection x: h' | refuses 'name the symbol with --eps' wc-epsfac
}
