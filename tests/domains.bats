#!/usr/bin/env bats
load support/common

# Usage: with_ranges RANGES [INTEGRAND]
with_ranges() { lines 'vars: z' "over: $1" "integrand: ${2:-(u + z)^a}" | wc-convert; }
reads_as() { with_ranges "$1" | grep '^over' | prints "over: $2"; }

# Usage: over RANGES INTEGRAND OPTION...
over() { wc-euler --over "$1" --vars z -e "${@:2}"; }
rank() { wc-convert --section masters --bare | wc -l; }
# The first unknown of the system on standard input has this equation.
solves() {
    echo "$1" | wc-convert --vars z >expected
    wc-ode --var z | affirms wc-equal - expected
}
# Usage: claims TEXT RANGES INTEGRAND OPTION...
claims() { over "${@:2}" | wc-verify | tee verdict | grep -F -- "$1" || ! cat verdict; }

@test "ranges are read in several spellings, and written in one" {
    reads_as 'u in 0.5..1.5' 'u in 1/2..3/2'
    reads_as 'u in 0. .. .5' 'u in 0..1/2'
    reads_as 'u in -oo..+oo; v ∈ u..∞' 'u in -Infinity..Infinity, v in u..Infinity'
    reads_as $'u in 1..z,\n  v in -inf..(1 + u)^2' 'u in 1..z, v in -Infinity..u^2 + 2*u + 1'
    reads_as 'u in 0..Infinity, v w' 'u, v, w'
    reads_as 'u[1] in 0..1, u in 0..u[1]' 'u_1 in 0..1, u in 0..u_1'
    with_ranges 'u, v in 0..1' 2>note | grep -qxF 'over: u in 0..Infinity, v in 0..1'
    grep -qF ':2:7: took 0..Infinity for u' note
}

@test "a name in a bound is a variable, unless it is in an exponent" {
    lines 'over: u in a..y' 'integrand: u^a' | wc-convert | sed -n 2,3p | prints 'vars: y' 'params: a'
}

@test "--over replaces the ranges of a document" {
    refuses '--over:1:9: a bound of u cannot have u itself' \
        wc-euler --over 'u in 0..u' "$ROOT/tests/samples/v1/domain.wc"
}

@test "a bad range is refused at its position" {
    refuses ':2:17: a bound of u can have v only if that comes first' with_ranges 'u in 0..1-v, v in 0..1'
    refuses ':2:12: the bounds of u are equal' with_ranges 'u in z..2*z/2'
    refuses ':2:12: the lower bound cannot be +Infinity' with_ranges 'u in oo..0'
    refuses ':2:15: the upper bound cannot be -Infinity' with_ranges 'u in 0..-Infinity'
    refuses ':2:17: oo must be the whole bound' with_ranges 'u in 0..2*oo'
    refuses ':2:13: three dots' with_ranges 'u in 0...1'
    refuses ':2:23: a range has two bounds' with_ranges 'u in 0..1 v in 0..1'
    refuses 'the upper bound is missing' with_ranges 'u in 0..'
    refuses 'the lower bound is missing' with_ranges 'u in ..1'
    refuses ':2:12: expected two bounds' with_ranges 'u in [0, 1]'
    refuses ':2:9: expected one name and its range' with_ranges 'u = 0..1'
    refuses ':2:9: expected one name and its range' with_ranges 'u v in 0..1'
    refuses 'division by zero' with_ranges 'u in 0..1/0'
    refuses ':2:15: sqrt' with_ranges 'u in 0..sqrt(z)'
    refuses 'u is declared twice' with_ranges 'u in 0..1, u in 0..2'
    refuses 'oo cannot be a symbol beside bounds' with_ranges 'u in 0..oo' 'u^oo'
    fails_with 3 'degree above the limit' with_ranges 'u in 1..2' 'exp(z*u^100000)'
    fails_with 3 'degree above the limit' with_ranges 'u in 0..1, v in 0..u^900, w in 1..v^900' '(w^a)^b'
    fails_with 3 'limit of 10' with_ranges "$(printf 'u%d in -oo..oo, ' {1..11}) u in 0..1"
}

@test "an integral is a sum over orthants" {
    "$BUILD/tests/orthants"
}

@test "random integrals with bounds agree with quadrature" {
    "$(python_with mpmath)" "$ROOT/tests/support/ranges.py" 0 48
}

@test "Gauss, Kummer, the incomplete Beta and Gamma functions, and erf" {
    over 'u in 0..1' 'u*(1 - u)^2*(1 - z*u)^-a' | solves 'z*(1 - z)*dz^2 + (5 - (a + 3)*z)*dz - 2*a'
    over 'u in 0..1' 'u^(a - 1)*(1 - u)^(b - a - 1)*exp(z*u)' | solves 'z*dz^2 + (b - z)*dz - a'
    over 'u in 0..z' 'u^(a - 1)*(1 - u)^(b - 1)' | solves 'dz^2 - ((a - 1)/z - (b - 1)/(1 - z))*dz'
    over 'u in 0..z' 'u^(a - 1)*exp(-u)' | solves 'z*dz^2 + (z + 1 - a)*dz'
    over 'u in z..oo' 'u^(a - 1)*exp(-u)' | solves 'z*dz^2 + (z + 1 - a)*dz'
    over 'u in 0..z' 'exp(-u^2)' | solves 'dz^2 + 2*z*dz'
}

@test "Dirichlet's integral over a simplex of size z" {
    over 'u in 0..z, v in 0..z - u, w in 0..z - u - v' 'u^a*v^b*(z - u - v - w)^c' | solves 'z*dz - a - b - c - 3'
}

@test "the halves of a whole line cancel each other's boundary, unless a power branches there" {
    over 'u in -oo..oo' 'exp(z*u - u^2)' | solves '2*dz - z'
    over 'u in -oo..oo' 'exp(z*u - u^4)' | solves '4*dz^3 - z'
    over 'u in -oo..oo' 'u^2*exp(z*u - u^2)' | rank | prints 1
    over 'u in -oo..oo, v in -oo..oo' 'exp(z*u*v - u^2 - v^2)' | solves '(4 - z^2)*dz - z'
    over 'u in -oo..oo' 'sqrt(u^2)*exp(z*u - u^2)' | solves '2*dz^2 - z*dz - 2'
    refuses 'vanishes' over 'u in -oo..oo' 'u*exp(-z*u^2)'
}

@test "the claim names the domain, and the factors as they were written" {
    claims 'over the domain, where z - 1 < 0, and elsewhere with an i0' 'u in 0..1' '1/(1 - z*u)'
    claims 'where z - 1 < 0; elsewhere it is proven for twisted cycles only' 'u in 0..z' '1/(1 - u)'
    claims 'not proven over the domain, since 2*u - 1 may have zeros' 'u in 0..1' 'sqrt((1 - 2*u)^2)*exp(z*u)'
    claims 'since u + 1 may have zeros' 'u in -oo..oo' 'exp(-z*u^2)/(1 + u)'
    claims 'the exponential may not decay' 'u in -oo..oo' 'exp(z*u - u^3)'
    claims 'over the domain, where z > 0' 'u in -1..1' 'exp(-z/(1 - u^2))'
    claims 'over the domain, where z > 0' 'u in 0..1, v' 'v^3*exp(-v*(z + u))'
    claims 'twisted cycles' 'u in 0..1' 'exp(z/(1 - 2*u))*(1 - 2*u)^a'
    claims 'a range is empty' 'u in 0..z' 'exp(-a*u)*z' --vars a --params z --at z=0
    over 'u in 0..z' 'exp(-u^2)' | wc-verify --to json | grep -q '"domain": "bounds"'
}

@test "a divergence at a bound is named" {
    fails_with 3 'diverges as u goes to its upper bound' over 'u in 0..1' 'exp(z*u)/(1 - u)'
    fails_with 3 'diverges as u goes to its upper bound' over 'u in 0..1' 'z/(1 - u)^2'
    fails_with 3 'diverges as u goes to -infinity' over 'u in -oo..0' '1/(z - u)'
}

@test "a system for other bounds is denied" {
    over 'u in 0..1' 'exp(z*u)' | sed 's/0\.\.1/0..2/' >other
    denies 'does not follow' wc-verify other
}

@test "masters may be given, with poles at the bounds or terms that diverge alone" {
    lines 'vars: z' 'over: u in 0..1' 'integrand: 1/((1 + u)*(1 + z*u))' 'masters: 1, u, u^2' | wc-euler | affirms wc-verify
    lines 'vars: z' 'over: u in 0..1' 'integrand: u^a*(1 - u)^b*exp(z*u)' 'masters: 1/u, 1/(1 - u)' | wc-euler |
        solves 'z*dz^2 + (a + b + 1 - z)*dz - a'
    over 'u, v in u..oo' 'exp(u - v)*(1 + u)^-2*(z + v - u)^a' | affirms wc-verify
    lines 'vars: z' 'over: u in 0..1' 'integrand: exp(z*u)' 'masters: 1, 1/(2 + u)' >stray
    refuses 'master 2 has the pole u + 2' wc-euler stray
}

@test "the bounds go through substitutions, changes of basis and shares" {
    over 'u in 0..z' 'u^(eps - 1)*(1 - u)^(2*eps)' >system
    wc-subst -s z=1/y --new-vars y system | tee image | affirms wc-verify
    grep -qxF 'over: u in 0..1/y' image
    wc-epsform system | tee pure | affirms wc-verify
    grep -qxF 'over: u in 0..z' pure
    lines '1, z' '0, eps' >g
    wc-gauge --matrix g system | affirms wc-verify
    for k in 1 2; do wc-euler --part "$k/2" system >"share-$k"; done
    wc-merge share-1 share-2 | cmp system -
    over 'u in a..1' 'exp(z*u)' | wc-subst -s a=1 2>note >limit
    grep -q 'makes the two bounds of a range equal' note
}

@test "an integrand keeps the principal value of what was typed" {
    "$(python_with mpmath)" "$ROOT/tests/support/principal.py" 300
}

@test "a power of a power is joined only where that keeps its value" {
    becomes() { with_ranges "$1" "$2" 2>note | sed -n '/^integrand/{n;p}' | prints "  $3"; }
    becomes u 'sqrt(sqrt(u - z)^4)' '(u^2 - 2*u*z + z^2)^(1/2)'
    becomes u '2^a*(-1)^a*exp(z)*z^a*(-u)^a' '2^a * (-1)^a * exp(z) * z^a * (-u)^a'
    becomes 'u in 0..1' '((1 - u)^(3/2)*sqrt(z - u))^a' '(-u + 1)^(3*a/2) * (-u + z)^(a/2)'
    [ ! -s note ]
    becomes u '(u^a)^b' 'u^(a*b)'
    grep -q 'if all symbols are real' note
    refuses ':3:28: this is a power of a power' with_ranges u '((1 - u)^(3/2))^a'
    refuses 'power of a power' with_ranges 'u in -oo..oo' '(u^a)^b'
    refuses 'power of a power' with_ranges u 'sqrt(-sqrt(z))'
}
