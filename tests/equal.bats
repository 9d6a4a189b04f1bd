#!/usr/bin/env bats
load support/common

@test "the same ideal, whatever the generators, format or order of names" {
    lines 'vars: y, x' 'ideal: dx*x + y*dy, (x - y)*y*dy^2 + (x - 3*y)*dy - 1' >other
    affirms wc-equal "$RUNNING" other
    wc-gb --to m2 "$SYSTEMS/cosmo2.wc" | affirms wc-equal - "$SYSTEMS/cosmo2-lex.wc"
    lines 'vars: x, t' 'ideal: dx*(dt - dx^2), t*(dt - dx^2)' | affirms wc-equal - "$SYSTEMS/heat.wc"
}

@test "one inclusion is not enough" {
    lines 'dx^2 - 1' >small
    lines 'dx - 1' >large
    for engine in exact modular; do
        denies 'element 1 of the second file is not in' wc-equal --engine $engine small large
        denies 'element 1 of the first file is not in' wc-equal --engine $engine large small
    done
}

@test "matrices, and their first difference" {
    lines 'connection x: 1/x + a' 'connection y: 1/(y^2 - 1)' >first
    echo '<|y -> {{(1/(y - 1) - 1/(y + 1))/2}}, x -> {{(a x + 1)/x}}|>' >second
    affirms wc-equal first second
    sed 's/a x/b x/' second >third
    run -1 wc-equal first third
    prints false 'connection x: entry (1, 1) differs' '< (x*a + 1)/x' '> (x*b + 1)/x' <<<"$output"
    lines 'connection x: 1/x + a' | denies 'y is a variable of the first file only' wc-equal first -
}

@test "files that cannot be compared" {
    lines 'connection x: 1' >connection
    lines 'dx - 1' | refuses 'no kind of section in common' wc-equal connection -
    refuses 'two files are needed' wc-equal connection
    refuses 'only once' wc-equal - - <connection
}
