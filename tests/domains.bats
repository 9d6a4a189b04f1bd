#!/usr/bin/env bats
load support/common

# Usage: with_ranges RANGES [INTEGRAND]
with_ranges() { lines 'vars: z' "over: $1" "integrand: ${2:-(u + z)^a}" | wc-convert; }
reads_as() { with_ranges "$1" | grep '^over' | prints "over: $2"; }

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
    fails_with 3 'limit of 10' with_ranges "$(printf 'u%d in -oo..oo, ' {1..11}) u in 0..1"
}

@test "an integral is a sum over orthants" {
    "$BUILD/tests/orthants"
}
