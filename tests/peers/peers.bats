#!/usr/bin/env bats
# What we write is loaded by the real programs, and what they print is read back.
load ../support/common

# Rational coefficients, a basis with a pole, large numbers, and names that every target reserves.
awkward() {
    lines 'vars: x_1, I' 'params: D, lambda, ε, quit, o' 'weights: 1, 2' 'ideal:' \
        '  x_1^2/3*dx_1^2 - D/(2*lambda)*dx_1 + 1/2 + quit*o' \
        '  dI - 123456789012345678901234567890/7*ε/I' |
        wc-pfaff --basis '1, 1/x_1*dx_1'
}

@test "Macaulay2 loads a script, and its Gröbner basis is ours" {
    for name in running-w21 appell-f4 gkz-box gauss-gkz; do
        wc-gb --weyl "$SYSTEMS/$name.wc" >ours
        { wc-convert --to m2 "$SYSTEMS/$name.wc" && echo 'print toString gens gb I'; } >script.m2
        M2 --script script.m2 | wc-convert --bare --vars "$(sed -n 's/^vars: //p' ours)" >theirs
        { sed '/^weyl-groebner:/q' ours && cat theirs && echo end; } | affirms wc-verify
    done
}

@test "Macaulay2 prints ideals and matrices that read back equal" {
    awkward | wc-convert -q --to m2 >script.m2
    wc-convert script.m2 >renamed
    vars=$(sed -n 's/^vars: //p' renamed)
    for object in I connectionList; do
        { cat script.m2 && echo "print toString $object"; } >print.m2
        M2 --script print.m2 | affirms wc-equal --vars "$vars" - renamed
    done
    wc-pfaff "$SYSTEMS/cosmo2.wc" >connection
    { wc-convert --to m2 connection && echo 'print toString connectionList'; } >print.m2
    M2 --script print.m2 | affirms wc-equal --vars x,y,z - connection
}

# Singular goes on after an error, and exits with 0.
singular() {
    { cat && echo 'quit;'; } | Singular -q >printed
    run -1 grep -E '^ +\?|^// \*\*' printed
    cat printed
}

@test "Singular loads a script, and its Gröbner basis is ours" {
    for name in running-w21 appell-f4 gkz-box gauss-gkz; do
        wc-gb --weyl "$SYSTEMS/$name.wc" >ours
        { wc-convert --to singular "$SYSTEMS/$name.wc" && echo 'option(redSB); std(I);'; } |
            singular | wc-convert --bare --vars "$(sed -n 's/^vars: //p' ours)" >theirs
        { sed '/^weyl-groebner:/q' ours && cat theirs && echo end; } | affirms wc-verify
    done
}

@test "Singular prints ideals and matrices that read back equal" {
    awkward | wc-convert -q --to singular >script
    wc-convert script >renamed
    vars=$(sed -n 's/^vars: //p' renamed)
    for command in 'I;' 'setring K; connectionList1; connectionList2;'; do
        { cat script && echo "$command"; } | singular | affirms wc-equal --vars "$vars" - renamed
    done
}

@test "Singular's short monomials" {
    echo 'LIB "nctools.lib"; ring r = (0,a),(x,d),dp; def W = Weyl(); setring W;
        ideal I = d^2*x*2/3 + a^2*x^2; I;' | singular >short
    grep -q xd2 short
    wc-convert --vars x --bare short | prints '2*x/3*dx^2 + 4/3*dx + x^2*a^2'
}

@test "random expressions mean what they mean to Singular" {
    "$ROOT/tests/peers/precedence.py" singular 1 600
}

@test "random expressions mean what they mean to Macaulay2" {
    "$ROOT/tests/peers/precedence.py" m2 1 300
}

@test "Singular agrees on what a script makes of its ideal" {
    lines 'LIB "nctools.lib"; int n = 2; ring r = (0,a),(x,y,Dx,Dy),dp; ideal J = x*Dx - a;' \
        'matrix M[4][4]; M[1,3] = 1; M[2,4] = 1; def W = nc_algebra(1, M); setring W; short = 0;' \
        'poly p = Dy; p = p*y^n; poly q = p^n; ideal I = imap(r, J), Dx; I[2] = x*p; I[3] = q;' >script
    { cat script && echo 'I;'; } | singular | wc-convert --bare | diff <(wc-convert --bare script) -
}

@test "SymPy loads a module, and finds the connection integrable" {
    wc-pfaff --to sympy "$SYSTEMS/appell-f2.wc" >appell.py
    awkward | wc-convert -q --to sympy >awkward.py
    lines 'dx - (x + a + b + 1)^30/(x - 1)' | wc-pfaff --to sympy >long.py
    "$(python_with sympy)" -c 'import sympy, appell, awkward, long
for module in appell, awkward:
    (A, B), (x, y) = module.connectionList, module.variables
    assert (B.diff(x) - A.diff(y) - A * B + B * A).applyfunc(sympy.cancel).is_zero_matrix
    assert not any(P.atoms(sympy.Float) for P in module.I + module.connectionList)
assert long.connectionList[0][0].xreplace({long.x: 2, long.a: 3, long.b: 4}) == 10**30'
}

with_roots() {
    wc-convert --defs "$ROOT/examples/referee/paper/alphabet.m" --factor eps "$@" \
        "$ROOT/examples/referee/paper/Atilde.m"
}

@test "SymPy differentiates a matrix of logarithms to our matrices" {
    with_roots --to sympy >form.py
    with_roots --to sympy --section connection >matrices.py
    "$(python_with sympy)" -c 'import sympy, form, matrices
assert len(matrices.connectionList) == 2
for x, A in zip(form.variables, matrices.connectionList):
    assert (form.dlogMatrix.diff(x) - A).applyfunc(sympy.simplify).is_zero_matrix'
}

@test "pdflatex compiles the markup" {
    {
        lines '\documentclass{article}\usepackage{amsmath}\begin{document}'
        awkward | wc-convert --to latex
        wc-pfaff --form --to latex "$RUNNING"
        with_roots --to latex
        with_roots --to latex --section connection
        lines 'dx^12 - input*a_b_c*x_*é*Ω2*αβ' | wc-pfaff --to latex
        lines '\end{document}'
    } >article.tex
    pdflatex -halt-on-error -interaction=nonstopmode article.tex
    [ -s article.pdf ]
}
