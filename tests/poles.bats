#!/usr/bin/env bats
load support/common

@test "the letters involve a variable" {
    wc-poles --bare "$RUNNING" | prints x y 'x - y'
    lines 'connection x: 1/(eps*x^2*(x^2 + a)*(2*x - 2))' | wc-poles --orders --bare |
        prints letters: '  x' '  x - 1' '  x^2 + a' pole-orders: '  2' '  1' '  1'
}

@test "a dlog form gives its residues" {
    lines 'connection x: eps/x + a*y/(x*y + b)' 'connection y: a*x/(x*y + b) - 6*y/(y^2 + 1)' |
        wc-poles --dlog | prints true letters: '  x' '  x*y + b' '  y^2 + 1' \
        'residues 1:' '  eps' 'residues 2:' '  a' 'residues 3:' '  -3'
    lines 'connection x: 2/x' | wc-poles --dlog --to json |
        prints '{"result": true, "letters": ["x"], "residues": [[["2"]]]}'
}

@test "what is no dlog form" {
    lines 'connection x: 1/x^2' | denies 'x has a pole of order 2' wc-poles --dlog
    lines 'connection x: 1/x + 1' | denies 'entry (1, 1)' wc-poles --dlog
    lines 'connection x: 1/(x^2 + 1)' | denies 'entry (1, 1)' wc-poles --dlog
    lines 'connection x: y/x' 'connection y: 0' | denies 'connection x' wc-poles --dlog
    lines 'connection x: 1/(x + y)' 'connection y: 2/(x + y)' | denies 'connection y' wc-poles --dlog
}
