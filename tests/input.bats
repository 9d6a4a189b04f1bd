#!/usr/bin/env bats
# Expressions and the text and JSON formats: what is read, what is refused, and the limits.
load support/common

# Usage: means EXPRESSION SPELLING
means() { lines 'vars: x, y' "operators: $1" | wc-convert --bare | prints "$2"; }

# Usage: bad MESSAGE LINE...
bad() { lines "${@:2}" >in && refuses "$1" wc-pfaff in; }

@test "products are taken in the Weyl algebra" {
    means 'dx*x' 'x*dx + 1'
    means '(x*dx + a)*(x*dx + b)' 'x^2*dx^2 + x*a*dx + x*b*dx + x*dx + a*b'
    means 'dx^2*(1/x)' '1/x*dx^2 - 2/x^2*dx + 2/x^3'
    means '(x*dx)^3' 'x^3*dx^3 + 3*x^2*dx^2 + x*dx'
    means 'dx/a + dx/y' '(y + a)/(y*a)*dx'
}

@test "numbers, powers and signs" {
    means '0.25*x + 1.5e2 + .5' '(x + 602)/4'
    means 'x/2 + (3*y)/4 - 5/6 + (x*dx)/10 + x/3^2 + y/2/3' 'x/10*dx + (22*x + 33*y - 30)/36'
    means '2^3^2 - -x**2' 'x^2 + 512'
    means '-x^2*y^-1' '-x^2/y'
    means '(x^2 - y^2)/(2*y - 2*x)' '-(x + y)/2'
    means '1/(x^3 - x)' '1/(x*(x - 1)*(x + 1))'
    means 'delta*d*ε*dx' 'd*delta*ε*dx'
}

@test "text pasted from a PDF" {
    means $'3x²·∂x − 2(y\u00a0+\u00a01)∂_y + x⁻¹' '3*x^2*dx - 2*y*dy - 2*dy + 1/x'
    lines 'x₁ ∂x₁ – 𝑎' | wc-convert --bare | prints 'x1*dx1 - a'
}

@test "a bare list shows the ring that was inferred" {
    lines 'x10*dx10 - b, x2*dx2 - delta' | wc-convert | sed -n 2,3p |
        prints 'vars: x2, x10' 'params: b, delta'
}

@test "files as people save them" {
    wc-pfaff "$RUNNING" >clean
    for format in text json; do
        wc-convert --to $format "$RUNNING" >plain
        { printf '\357\273\277' && cat plain; } | wc-pfaff | cmp clean -
        iconv -t UTF-16 plain | wc-pfaff | cmp clean -
        iconv -t UTF-16BE plain | wc-pfaff | cmp clean -
        sed 's/$/\r/' plain | wc-pfaff | cmp clean -
        tr '\n' '\r' <plain | wc-pfaff | cmp clean -
        sed 's/  /\t/' plain | head -c -1 | wc-pfaff | cmp clean -
        sed 's/vars/Vars/; s/ideal/IDEAL/' plain | wc-pfaff | cmp clean -
    done
}

@test "files as people type them" {
    wc-pfaff "$RUNNING" >clean
    lines 'The running example (from the paper)' 'Vars : x y' 'weights: 2, 1,' '' 'ideal:' \
        '  x*dx^2 - y*dy^2 +' '  dx' '      - dy;  # wrapped' '  (x*dx' '  + y*dy) + 1,' |
        wc-pfaff | cmp clean -
    echo '{"vars": "x, y", "weights": [2, 1],
        "ideal": ["x*dx^2 \u2212 y*dy^2 + dx - dy", "x*dx + y*dy + 1",],}' | wc-pfaff | cmp clean -
}

@test "a title is never taken for an equation, nor an equation for a title" {
    lines Airy 'dx^2 - x' | wc-stdmon --rank | prints 2
    lines 'Case a+b = 1' 'vars: x' 'ideal: dx^2 - x' | wc-stdmon --rank | prints 2
    lines '```' 'dx^2 - x' '```' | wc-stdmon --rank | prints 2
    lines 'beta dx - 1' 'dx^2' | refuses 'write * for a product' wc-stdmon
}

@test "a no-break space before a sign of two characters" {
    means $'x\u00a0**2' 'x^2'
}

@test "what could mean two things is refused" {
    bad 'in:1:4: dx/x could mean two things; write 1/x*dx or dx*(1/x)' 'dx/x'
    bad 'in:1:9: a/2x could mean' 'dx - 1/2x'
    bad 'in:2:1: this line may be a new operator' 'dx^2' '- x'
    bad 'in:3:5: expected an operator or a comma' 'vars: x' 'connection x:' '1/x 2/x'
    bad 'could be one number or a product' 'vars: x' 'params: e' 'ideal: dx + 2e-3'
    bad 'say which with --from' 'Dx*x + 1'
}

@test "errors have a position" {
    bad "in:2:13: expected a number, a name or '(', found '*'" 'vars: x' 'ideal: dx + * 2'
    bad "in:1:6: this '(' is never closed" 'dx + (x - 1'
    bad 'in:3:13: unknown name b' 'vars: x' 'params: a' 'ideal: dx + b'
    bad 'in:1:8: division by zero' 'dx + 1/(x - x)'
    bad 'in:1:3: cannot divide by a derivative' '1/dx'
    bad 'in:1:3: an operator with derivatives has no inverse' 'dx^-1'
    bad 'in:1:8: an exponent must be an integer' 'dx + x^a'
    bad 'in:1:4: one side has no derivative' 'dx = 1'
    bad 'in:1:10: x is declared twice' 'vars: x, x' 'ideal: dx'
    bad 'in:2:9: dx cannot be a name' 'vars: x' 'params: dx' 'ideal: dx'
    bad 'end cannot be a name' '{{end}}'
    bad "in:2:1: unknown key 'idael'" 'vars: x' 'idael: dx'
    bad 'in:3:1: ideal is given twice' 'vars: x' 'ideal: dx' 'ideal: dx'
    bad "in:1:5: this is format version '2'" 'wc: 2' 'vars: x' 'ideal: dx' end
    bad "in:3:1: there is text after 'end'" 'ideal: dx' end dy
    bad 'in:1:6: byte 0xE9 is not UTF-8' $'dx + \xe9'
    bad 'in:2:19: unknown name q' '{"vars": ["x"], "params": [],' '  "ideal": ["dx + q"]}'
    bad 'in:1:15: invalid JSON' '{"vars": ["x"]] }'
    bad 'in:1:20: ideal is given twice' '{"ideal": ["dx"], "ideal": ["dx^2"]}'
    printf 'PK\3\4\0\0' >in && refuses 'binary' wc-pfaff in
}

@test "functions and roots are never read as symbols" {
    bad 'in:1:6: sqrt is a function' 'dx + sqrt(x)'
    bad 'in:1:6: f( is a function' 'dx + f(x)'
    bad 'in:1:8: a fractional exponent is a root' 'dx + x^(1/2)'
    bad 'in:1:6: √ starts a root' 'dx + √2'
}

@test "ragged and missing matrices" {
    bad 'in:4:3: the matrix is ragged' 'vars: x' 'connection x:' '  1, 2' '  3'
    bad 'in:2:1: the matrix is 1 x 2' 'vars: x' 'connection x:' '  1, 2'
    bad 'the matrix for y is missing' 'vars: x, y' 'connection x: 1'
    bad 'in:3:1: this matrix has 2 rows' 'vars: x, y' 'connection x: 1' 'connection y:' '1, 0' '0, 1'
    bad 'in:2:12: z is not one of the variables' 'vars: x' 'connection z: 1'
    bad 'in:2:15: a derivative cannot stand here' 'vars: x' 'connection x: dx'
    bad 'the basis has 2 elements' 'vars: x' 'basis: 1, dx' 'connection x: 1'
}

@test "both sides of each limit" {
    nest() { python3 -c "print('(' * $1 + 'dx' + ')' * $1)"; }
    too_large() { lines "$2" | fails_with 3 "$1" wc-convert; }
    nest 1000 | wc-convert --bare | prints dx
    nest 1001 | fails_with 3 'limit of 1000' wc-convert
    means 'x^1000000*dx^1000000' 'x^1000000*dx^1000000'
    too_large 'above the limit' 'dx + x^1000001'
    too_large 'above the limit' 'dx + x^1000000*x'
    lines "dx$(printf ' + a%d' $(seq 255))" | wc-stdmon --rank | prints 1
    too_large 'limit of 256' "dx$(printf ' + a%d' $(seq 256))"
    too_large 'degree above the limit' 'dx + 1/(x^10001 + x + 1)'
}

@test "huge expansions are refused before they are made" {
    skip_if_sanitized
    python3 -c "print('(' * 1000000 + 'dx' + ')' * 1000000)" >parentheses
    python3 -c "print('{' * 1000000 + 'x' + '}' * 1000000)" >braces
    python3 -c "print('dx + 2' + '^2' * 1000000)" >tower
    number=0
    for expression in '(x+a+b+c+1)^60000' '9^9^9^9' '(9^999999)^999999' '1/(x+a+b+c+1)^60000' \
        '(x*dx + a)^100000' 'dx^1000000*x^1000000' '(x + dx)^50000' 'dx^99999*(1/(x^2 + a))' \
        '1/(x+a+b+1)^150 + 1/(x+a+c+2)^150 + 1/(b+c+e+3)^150'; do
        number=$((number + 1))
        lines "dx + $expression" >"case$number"
    done
    ulimit -v 2000000 -t 10
    for file in parentheses braces tower case*; do
        fails_with 3 'limit' wc-convert --vars x "$file"
    done
}

@test "documents of format version 1 still open, whole" {
    for sample in "$ROOT"/tests/samples/v1/*.wc; do
        wc-convert "$sample" | cmp "$sample" -
        wc-convert "${sample%.wc}.json" | cmp "$sample" -
        wc-convert --to json "$sample" | cmp "${sample%.wc}.json" -
    done
    wc-merge "$ROOT"/tests/samples/v1/share-* | cmp "$ROOT/tests/samples/v1/connection.wc" -
}

@test "what is written, and the examples, fit the JSON Schema" {
    valid() {
        "$(python_with jsonschema)" -c 'import json, sys, jsonschema
schema = json.load(open(sys.argv[1]))
for path in sys.argv[2:]:
    jsonschema.validate(json.load(open(path)), schema)' "$ROOT/formats/weylconn.schema.json" "$@"
    }
    wc-pfaff --to json --at y=1/2 "$RUNNING" >slice.json
    valid slice.json "$ROOT"/tests/samples/v1/*.json "$ROOT"/formats/examples/*.json
    echo '{"wc": 1, "vars": ["x"], "connection": [["1"]]}' >wrong.json
    run -1 valid wrong.json
}

@test "the examples of the formats all hold the running example" {
    for example in "$ROOT"/formats/examples/ideal.*; do
        echo "$example"
        affirms wc-equal "$example" "$RUNNING"
    done
    wc-pfaff "$RUNNING" >connection
    for example in "$ROOT"/formats/examples/connection.*; do
        echo "$example"
        affirms wc-equal --vars x,y "$example" connection
    done
}
