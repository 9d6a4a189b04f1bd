#!/usr/bin/env bats
# Logarithms, alphabets and square roots. The matrices that are expected were derived by hand.
load support/common

# With r = sqrt(x*y), dlog((1 + r)/(1 - r)) is r/(1 - x*y) times dx/x + dy/y.
paper() {
    echo 'Atilde = {{Log[W[1]] + Log[W[3]], 0}, {Log[W[2]], Log[W[1]] + Log[W[3]]}};' >matrix.m
    echo 'LetterRep = {W[1] -> x, W[2] -> (1 + r)/(1 - r), W[3] -> y};' >letters.m
    echo 'RootDef = r -> Sqrt[x y];' >roots.m
    lines 'vars: x, y' 'roots: q^2 = x*y' 'connection x:' 'eps/x, 0' 'eps*q/(x*(1 - x*y)), eps/x' \
        'connection y:' 'eps/y, 0' 'eps*q/(y*(1 - x*y)), eps/y' >expected
    wc-convert --defs letters.m --defs roots.m --factor eps matrix.m >paper.wc
}

entry() { wc-convert -q --section connection --bare "$@"; }

@test "a matrix of logarithms with rules in other files is a connection" {
    paper
    affirms wc-equal paper.wc expected
    affirms wc-equal expected paper.wc
    wc-convert --section connection paper.wc | affirms wc-equal - expected
    sed -n '/^dlog/,$p' paper.wc | prints 'dlog 2:' '  1, 1, 1, eps' '  1, 1, 3, eps' \
        '  2, 1, 2, eps' '  2, 2, 1, eps' '  2, 2, 3, eps' end
    affirms wc-integrable paper.wc
    wc-integrable --exact paper.wc | prints true 'proved in exact arithmetic'
    wc-epsfac paper.wc | prints true 'k = 1'
    sed 's/^eps.q/-&/' expected | denies 'entry (2, 1)' wc-equal paper.wc -
}

@test "the notations of papers" {
    paper
    same() { wc-convert --factor eps "$@" | affirms wc-equal - expected; }
    echo '{x, (1 + Sqrt[x y])/(1 - Sqrt[x y]), y}' >list.m
    same --letters list.m matrix.m
    same --letters letters.m --defs roots.m matrix.m
    sed 's/Log/dlog/g' matrix.m | same --letters list.m
    echo '{{log[x y], 0}, {log[1 + Sqrt[x y]] - log[1 - (x y)^(1/2)], log[x] + log[y]}}' | same
    echo 'A := Matrix([[ln(x*y), 0], [ln((1 + sqrt(x*y))/(1 - sqrt(x*y))), log(x^2*y^2)/2]]);' | same
    lines 'W[1] = x; W[3] := y;' 'W[2] = (1 + Sqrt[x y])/(1 - Sqrt[x y]);' "$(cat matrix.m)" | same
    echo '{w[1] -> Log[x y], w[2] -> Log[(1 + r)/(1 - r)]}' >logs.m
    echo '{{w[1], 0}, {w[2], w[1]}}' | same --defs logs.m --defs roots.m
    echo '{{{1, 0}, {0, 1}}, {{0, 0}, {1, 0}}, {{1, 0}, {0, 1}}}' | same --letters list.m
    echo 'SparseArray[{{1, 1} -> w[1], {2, 2} -> w[1], {2, 1} -> w[2], {1, 1} -> 7}]' |
        same --defs logs.m --defs roots.m
    echo 'SparseArray[Automatic, {2, 2}, 0, {1, {{0, 1, 3}, {{1}, {2}, {1}}}, {w[1], w[1], w[2]}}]' |
        same --defs logs.m --defs roots.m
}

@test "indexed names" {
    echo '{{Log[x[1] - x[2]]}}' | entry --vars 'x[2], x_1' | prints '1/(x_2 - x_1)' '' '-1/(x_2 - x_1)'
    echo '{{Subscript[s, 1] eps[1, 2]/t}}' | entry --vars t | prints 'eps_1_2*s_1/t'
    echo "{f'[x] == c[1] f[x]}" | wc-pfaff -q --bare | prints c_1
    echo "{f'[x] == f[0] f[x]}" | refuses 'initial values must be left out' wc-convert
}

@test "algebraic numbers and half-integer powers" {
    echo '{{(1 + I)^2 I/x}}' | entry | prints '-2/x'
    echo '{{Sqrt[8] Sqrt[2]/x + Sqrt[6] - Sqrt[2] Sqrt[3]}}' | entry | prints '4/x'
    echo '{{Sqrt[-4] Sqrt[-9] x}}' | entry | prints '-6*x'
    echo '{{(1 - 4 x)^(3/2)/Sqrt[1 - 4 x]}}' | entry | prints '-4*x + 1'
    echo '{{1/(1 + Sqrt[x]) + 1/(1 - Sqrt[x])}}' | entry | prints '-2/(x - 1)'
    echo 'connection x: I^2' | entry | prints 'I^2'
    lines 'roots: I = sqrt(-1)' 'connection x: I^2*x' | entry | prints '-x'
}

@test "what is not understood is refused by name and position" {
    bad() { echo "$2" | refuses "$1" wc-convert "${@:3}"; }
    bad ':1:3: ' '{{Sqrt[1 + Sqrt[x]]}}'
    bad 'nested' '{{Sqrt[1 + Sqrt[x]]}}'
    bad 'linear in logarithms' '{{Log[x] Log[1 - x]}}'
    bad ':1:12: PolyLog is a function' '{{Log[x] + PolyLog[2, x]}}'
    bad ':1:7: Abs is a function' '{{Log[Abs[x]]}}'
    bad ':1:' '{{x^(1/3)}}'
    bad ':1:' '{{x Log[x]}}'
    bad ':1:' '{{Log[x] + 1/x}}'
    bad ':1:' '{{Log[Sqrt[x]^2 - x]}}'
    bad ':1:' '{{1/(Sqrt[2] Sqrt[3] x - Sqrt[6] x)}}'
    bad ':1:' 'dx - sqrt(x)'
    echo '{a -> b + 1, b -> 2 a}' >circle.m
    bad 'circle.m:1:' '{{Log[a + x]}}' --defs circle.m
    bad 'circular' '{{Log[a + x]}}' --defs circle.m
    bad 'factor' '{{Log[x]}}' --factor x --vars x
    bad ':4:' "$(lines 'vars: x' 'letters: x' 'dlog 1:' '1, 2, 1, 5')"
    bad ':4:' "$(lines 'vars: x' 'letters: x' 'dlog 1:' '1, 1, 2, 5')"
    bad ':4:' "$(lines 'vars: x' 'letters: x' 'dlog 1:' '1, 1, 1, x')"
}

@test "a name whose definition seems to be missing gets a note" {
    paper
    wc-convert --defs letters.m matrix.m >/dev/null
    wc-convert matrix.m 2>notes >/dev/null
    grep -q 'W_1.*--defs' notes
}

@test "the limits on roots and rules" {
    roots() { echo "{{Log[x $(seq -f '+ Sqrt[x + %g]' -s ' ' "$1")]}}"; }
    roots 32 | wc-convert -q | grep -c sqrt | prints 32
    roots 33 | fails_with 3 'roots' wc-convert
    chain() { seq "$1" | awk '{ printf "a%d = a%d + 1;\n", $1, $1 + 1 } END { printf "a%d = x;\n", NR + 1 }'; }
    chain 900 >chain.m
    echo '{{Log[a1]}}' | entry --defs chain.m | prints '1/(x + 900)'
    chain 2000 >chain.m
    echo '{{Log[a1]}}' | fails_with 3 'chain.m:' wc-convert --defs chain.m
}

@test "a false names the rows, and the letters that only they use" {
    lines '{{Log[x], 0, 0},' '{0, Log[y], 0},' '{Log[W[7]], 0, Log[y]}}' >typo.m
    echo 'W[7] -> x + 2 y' >letters.m
    for exactness in --seed=1 --exact --engine=exact; do
        run -1 --separate-stderr wc-integrable $exactness --to json --defs letters.m typo.m
        python3 -c 'import json, sys
verdict = json.loads(sys.argv[1])
assert verdict["rows"] == [3] and verdict["suspects"] == [{"number": 1, "name": "W_7"}], verdict' "$output"
    done
    echo 'W[7] -> x/y' >letters.m
    affirms wc-integrable --defs letters.m typo.m
}

@test "dependent roots have their principal values at one point" {
    echo '{{Sqrt[x] Sqrt[x - 1]/Sqrt[x^2 - x] x}}' >product.m
    entry --signs-at x=2 product.m | prints x
    entry --signs-at x=1/2 product.m | prints x
    entry --signs-at x=-1 product.m | prints -x
    wc-convert product.m 2>notes >/dev/null
    grep -q -- '--signs-at' notes
    refuses 'x' wc-convert --signs-at x=1 product.m
}

@test "a false says if other signs would make it true" {
    echo '{{Log[Sqrt[x] Sqrt[y] + 1], 0}, {Log[x + Sqrt[x y] + 1] , Log[1 + x]}}' >never.m
    run -1 wc-integrable -q --to json never.m
    [[ $output == *'"other-signs": []'* ]]
    echo '{{Log[Sqrt[x] Sqrt[y] + 1], 0}, {Log[(1 - Sqrt[x y])/y], Log[y]}}' >sign.m
    denies 'other sign' wc-integrable --signs-at x=1,y=1 sign.m
    affirms wc-integrable --signs-at x=-1,y=-1 sign.m
}

@test "wc-subst removes a root, and says which sign it took" {
    paper
    change=(wc-subst -s 'x=u^2' -s 'y=1' --new-vars u --signs-at u=2)
    "${change[@]}" paper.wc 2>notes | entry | prints '2*eps/u, 0' '-2*eps/((u - 1)*(u + 1)), 2*eps/u'
    grep -q 'to be u,' notes
    "${change[@]}" -s q=-u expected | entry | prints '2*eps/u, 0' '2*eps/((u - 1)*(u + 1)), 2*eps/u'
    refuses 'q' "${change[@]}" -s q=2*u expected
    wc-subst -s eps=2 paper.wc | affirms wc-equal - <(sed 's/eps/2/g' expected)
}

@test "wc-gauge takes roots in the matrix" {
    echo '{{Sqrt[1 - 4 x], 0}, {0, 1}}' >gauge.m
    lines 'connection x:' '2/(1 - 4*x), 1/(1 - 4*x)' '1, 0' >rational
    lines 'roots: r^2 = 1 - 4*x' 'connection x:' '0, 1/r' '1/r, 0' >normalized
    wc-gauge --matrix gauge.m rational | affirms wc-equal - normalized
    wc-gauge --inverse --matrix gauge.m normalized | cmp - <(wc-convert rational)
    paper
    echo '{{0, 1}, {1, 0}}' >swap.m
    wc-gauge --matrix swap.m paper.wc | grep -x '  1, 2, 2, eps'
    echo '{{Sqrt[x], x}, {1, Sqrt[x]}}' >singular.m
    refuses 'singular' wc-gauge --matrix singular.m normalized
}

@test "wc-poles finds the residues for an alphabet, or names an entry" {
    paper
    echo '{x y, (1 - Sqrt[x y])/(1 + Sqrt[x y]), 1 - x}' >alphabet.m
    wc-poles --dlog --letters alphabet.m expected | sed -n '/^dlog/,$p' |
        prints 'dlog 2:' '  1, 1, 1, eps' '  2, 1, 2, -eps' '  2, 2, 1, eps'
    echo '{x, y, 1 - x y}' >short.m
    denies 'entry (2, 1)' wc-poles --dlog --letters short.m expected
}

@test "wc-verify checks a dlog form against an ideal" {
    claim() { lines 'vars: x' 'roots: r^2 = x' 'ideal: (x - 1)*dx - a' 'letters: r - 1, r + 1' 'dlog 1:' "$@"; }
    claim '1, 1, 1, a' '1, 1, 2, a' | affirms wc-verify
    claim '1, 1, 1, a' '1, 1, 2, -a' | denies 'connection' wc-verify
    claim '1, 1, 1, 2*a' '1, 1, 2, 2*a' | denies 'connection' wc-verify
}

@test "every writer keeps the connection, or says that it cannot" {
    paper
    for format in text json mathematica maple table; do
        for file in paper.wc expected; do
            wc-convert --to $format $file | wc-convert --from $format --vars x,y |
                affirms wc-equal - expected
        done
    done
    for format in m2 singular asir; do
        refuses "$format cannot hold the root r" wc-convert --to $format paper.wc
    done
}

@test "tools for rational systems take a dlog form, and refuse roots" {
    paper
    refuses 'has the root r' wc-epsform paper.wc
    refuses 'has the root r' wc-ode --var x paper.wc
    refuses 'has the root r' wc-pfaff paper.wc
    echo '{{2 Log[x] - Log[1 - x]}}' | wc-ode -q --var x | affirms wc-equal - <(echo 'x*(1 - x)*dx - 2 + x')
}

@test "properties with random roots" {
    "$BUILD/tests/roots"
}
