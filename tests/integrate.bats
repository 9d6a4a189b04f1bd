#!/usr/bin/env bats
# wc-integrate against closed forms and quadrature, and what it refuses.
# FIRST_SEED and DRAWS in the environment choose other draws, or more; see support/integrals.py.
load support/common
load support/solving

# Usage: draws KIND COUNT
draws() { "$MPMATH_PYTHON" "$ROOT/tests/support/integrals.py" "$1" "${FIRST_SEED:-0}" "${DRAWS:-$2}"; }

# Usage: over RANGES INTEGRAND OPTION...
over() { wc-integrate --to json --over "$1" -e "${@:2}"; }
unit() { over 'u in 0..1' "$@"; }

# Usage: family LINE...   The bubble with two equal masses.
family() { lines 'loops: k' 'legs: p' 'products: p^2 = s' 'propagators: k^2 - m2; (k + p)^2 - m2' "$@"; }
bubble() { family | wc-integrate --to json "$@"; }

# Usage: noting NOTE COMMAND...   Passes its output on.
noting() { "${@:2}" 2>notes && grep -qF -- "$1" notes; }

@test "Beta integrals on finite ranges and half lines, continued and expanded" {
    draws beta 40
}

@test "Dirichlet integrals on simplices and orthants" {
    draws dirichlet 25
}

@test "Gauss's function at real, complex and irrational points, and on both sides of its cut" {
    draws gauss 40
}

@test "Appell's functions" {
    draws appell 15
}

@test "exponentials on finite and infinite ranges" {
    draws exponential 40
}

@test "whole lines" {
    draws line 20
}

@test "random integrands against quadrature" {
    draws linear 20
    draws planar 10
}

@test "bubbles with dots and complex masses, below, at and above their thresholds" {
    draws bubble 40
}

@test "numerators" {
    draws numerator 20
}

@test "triangles, boxes and linear propagators" {
    draws legs 10
}

@test "two loops" {
    draws sunrise 20
    draws vacuum 12
    draws kite 3
}

@test "the value does not depend on the order of the variables, the routing, the digits, the threads or the seed" {
    draws invariance 6
}

@test "the masters of wc-euler and wc-epsform have their values, and start wc-solve" {
    draws masters 8
}

@test "threads and seeds change no byte" {
    lines 'loops: k, l' 'legs: p' 'products: p^2 = s' 'propagators: k^2 - 1; l^2 - 2; (k + l + p)^2 - 3' >sunrise
    wc-integrate sunrise --at s=30 -j 1 >expected
    wc-integrate sunrise --at s=30 -j 3 | cmp expected -
    wc-integrate sunrise --at s=30 --seed 7 | cmp expected -
}

@test "the examples of the manual" {
    over 'u in 0..1, v in 0..1, w in 0..1' '1/(1 - (1 - u*v)*w)' --digits 50 | encloses 50 'values.0.0=2*zeta(3)'
    unit 'u^(eps - 1)*(1 - z*u)^(-eps)' --at z=3 --i0 z --eps-order 1 |
        encloses -15 values.0.0=1 values.0.1=0 'values.0.2=re(polylog(2, 3)) + j*pi*log(3)'
}

@test "many digits, and many orders" {
    unit 'u^(-2/3)*(1 - u)^(2/5)' --digits 500 | encloses 500 'values.0.0=beta(Q(1, 3), Q(7, 5))'
    unit 'u^(eps - 1)*(1 - u)^(-eps)' --eps-order 21 | encloses 16 'values.0.22=2*altzeta(22)'
}

@test "points that are huge, or very near to a singular one" {
    local z gauss='u^(-1/2)*(1 - z*u)^(-6/5)'
    for z in '-10^30' '1 - 1/10^30' '1 + I/10^30' '10^20*I'; do
        local for_mpmath=${z//10^/mpf(10)**}
        unit "$gauss" --at "z=$z" | encloses 16 "values.0.0=2*hyp2f1(Q(6, 5), 0.5, 1.5, ${for_mpmath/I/j})"
    done
    unit 'u^a*(1 - u)' --at 'a=1/10^25 - 1' | encloses 16 'values.0.0=beta(Q(1, 10**25), 2)'
    bubble --at 's=4 - 1/10^20,m2=1' --powers 2,1 | encloses 16 'values.0.0=-hyp2f1(1, 1, 1.5, 1 - Q(1, 4*10**20))/2'
}

@test "ranges may run backwards, or to a complex point" {
    over 'u in 1..0' 'u' | encloses 16 'values.0.0=-Q(1, 2)'
    over 'u in 0..z' 'u^(1/2)' --at z=I | encloses 16 'values.0.0=expjpi(Q(3, 4))*2/3'
}

@test "I and Pi are numbers, and the regulator may have any name or stand in a value" {
    unit 'exp(I*Pi*u)' | encloses 16 'values.0.0=2*j/pi'
    unit 'u^(delta - 1)' --eps delta | encloses -16 values.0.0=1 values.0.1=0
    unit 'u^(d/2 - 3)' --at 'd=4-2*eps' | encloses -16 values.0.0=-1 values.0.1=0
    unit '(1 + eps*u)^(1/2)' --at eps=3 | encloses 16 'values.0.0=Q(14, 9)'
}

@test "--i0 takes a pole round, and chooses the side of a negative base" {
    unit '1/(1 - z*u)' --at z=2 --i0 z | encloses 16 'values.0.0=j*pi/2'
    unit '1/(1 - z*u)' --at z=2 --i0 -z | encloses 16 'values.0.0=-j*pi/2'
    local modulus='(2**Q(4, 3) - 1)*3/4'
    noting 'principal power' unit '(u - z)^(1/3)' --at z=2 | encloses 16 "values.0.0=$modulus*expjpi(Q(1, 3))"
    unit '(u - z)^(1/3)' --at z=2 --i0 z | encloses 16 "values.0.0=$modulus*expjpi(-Q(1, 3))"
}

@test "an integral without a scale is 0, and a threshold has its limit" {
    noting 'no scale' over u 'u^eps' | encloses 16 values.0.0=0
    bubble --at s=0,m2=0 | encloses 16 values.0.0=0
    noting 'may be singular' bubble --at s=4,m2=1 | encloses 16 values.0.0=1 'values.0.1=2 - euler'
}

@test "the electron's kite on its mass shell" {
    wc-integrate "$ROOT/examples/diagrams/kite2L-electron.wc" --at s=1 --to json |
        encloses 16 'values.0.0=3*zeta(3)/2 - pi**2*log(2)'
}

@test "integer dimensions, dependent propagators and a triangle with masses" {
    lines 'loops: k, l' 'legs: p' 'products: p^2 = 1' 'propagators: k^2 - 1; l^2 - 1; (k + l + p)^2 - 1' 'dimension: 2' |
        wc-integrate --to json | encloses 16 'values.0.0=-pi**2/4'
    lines 'loops: k' 'propagators: k^2 - 1; k^2 - 2' | wc-integrate --to json |
        encloses 16 values.0.0=1 'values.0.1=1 - euler - 2*log(2)'
    lines 'loops: k' 'legs: p, q' 'products: p^2 = 0; q^2 = 0; (p + q)^2 = s' 'dimension: 4' \
        'propagators: (k + p)^2 - 1; (k - q)^2 - 1; k^2 - 1' >triangle
    wc-integrate triangle --at s=2 --to json | encloses 16 'values.0.0=-pi**2/16'
    wc-integrate triangle --at s=4 --to json | encloses 16 'values.0.0=-pi**2/8'
    wc-integrate triangle --at s=8 --to json | encloses 16 'values.0.0=-(pi/2 + j*acosh(sqrt(2)))**2/4'
}

@test "each --powers gives a value, in their order" {
    bubble --at s=0,m2=1 --powers 1,0 --powers 2,1 --powers 0,0 |
        encloses -16 values.0.0=1 'values.0.1=1 - euler' values.1.0=0 'values.1.1=-Q(1, 2)' values.2.1=0
}

@test "a fixed regulator does not let a zero hide a pole" {
    # A0 - m2 B0 is m2, by Gamma(eps - 1) and Gamma(eps).
    tadpole() { lines 'loops: k' 'propagators: k^2 - m2' 'numerator: k^2 - 2*m2' 'powers: 2' "$@"; }
    tadpole | wc-integrate --to json --at m2=3,eps=0 | encloses 16 'values.0.0=3'
    tadpole 'dimension: 4' | refuses 'diverges when all loop momenta' wc-integrate --at m2=3
}

@test "a complex invariant does not turn the side of a real one" {
    lines 'loops: k' 'legs: p, q' 'products: p^2 = 0; q^2 = t; (p + q)^2 = s' 'propagators: k^2; (k + p)^2; (k - q)^2' |
        fails_with 3 'the sheet is not clear' wc-integrate --at s=-1-I,t=10
    fails_with 3 'the sheet is not clear' bubble --at s=10,m2=1+I
    bubble --at s=8,m2=1-I/10^40 | encloses 16 'values.0.1=2 - euler + (log(3 - sqrt(8)) + pi*1j)/sqrt(2)'
}

@test "limits that are infinite, or depend on the way, are refused" {
    lines 'loops: k' 'legs: p' 'products: p^2 = s' 'propagators: k^2 - 1; (k + p)^2 - 2' 'dimension: 2' |
        refuses 'diverges at this point' wc-integrate -q --at 's=(1+Sqrt(2))^2'
    fails_with 3 'may pinch the domain' over 'u in 0..1, v in 0..1' '(u + 2*v - 3/2)/((u - x)*(v - y)*(u + v - 2*z))' \
        --at x=1/2,y=1/2,z=1/2 --i0 x,y,-z
    refuses 'diverges as u goes to 0' over 'u in -oo..oo' 'exp(-u^2)/((u - x)*(u - y))' --at x=0,y=0 --i0 x,-y
    fails_with 3 'may not move all of them to one side' unit 'sqrt((u - z)/z^2)' --at z=1/2 --i0 z
    fails_with 3 'does not move it to one side' unit 'sqrt(z^3 - 4)*u' --at z=0 --i0 z
}

@test "a divergence below the digits is refused or named" {
    cat >two <<'END'
wc: 1
loops: k
legs: p
products:
  p^2 = s
propagators:
  k^2-1
  (k+p)^2-1
  k^2-4/25
  (k+p)^2-64/25
powers: 1,1,1,1
numerator: (5/4+c)*(k^2-4/25)*((k+p)^2-64/25)-(k^2-1)*((k+p)^2-1)
dimension: 2
end
END
    refuses 'diverges at this point' wc-integrate -q two --at s=4,c=1/10^5
    noting 'no proof that the integral is finite' wc-integrate two --at s=4,c=1/10^40
}

@test "convergent integrals at points where their system is singular, and narrow peaks" {
    square() { over 'u in 0..1, v in 0..1' "$@"; }
    square '(u^2 - u*v + v^2)^(-1/2)' | encloses 16 'values.0.0=2*log(3)'
    square '1/(u + v - z)' --at z=1/2 --i0 z | encloses 16 'values.0.0=1.5*log(3) + pi*0.5j'
    noting 'may be singular' square '(u - v + z)^(1/2)' --at z=0 --i0 z | encloses 16 'values.0.0=mpc(4, 4)/15'
    unit '1/((u - 1/2)^2 + 10^-8)' | encloses 16 'values.0.0=20000*atan(5000)'
}

@test "exponentials of any scale, and with a finite range inside" {
    over u 'exp(-10^6*u)/(1 + u)' | encloses 16 'values.0.0=exp(10**6)*e1(10**6)'
    over 'u in 0..1000' 'exp(-u)' | encloses 16 'values.0.0=1 - exp(-1000)'
    over 'u in 1..2, v' 'exp(-u*v)' | encloses 16 'values.0.0=log(2)'
    over 'u in -oo..oo' 'exp(3/2*u - 7/2*u^2)' --digits 5 | encloses 5 'values.0.0=sqrt(2*pi/7)*exp(mpf(9)/56)'
}

@test "a continuation without a regulator is noted, and a divergence has the right end" {
    noting 'continued in its exponents' over u 'u^2/(1 + u^2)' | encloses 16 'values.0.0=-pi/2'
    refuses 'diverges as u goes to infinity' over u 1
    refuses 'diverges as u goes to 1' unit '(1 - u)^(-2)'
}

@test "every kernel gives the same bytes" {
    for kernel in portable auto; do
        WEYLCONN_KERNEL=$kernel over u,v '(u*v)^(eps - 1)*(1 + u + v + 3*u*v)^(-3*eps)' --eps-order 1 >"$kernel.out"
    done
    cmp portable.out auto.out
}

@test "shares add up to the value, and those that do not belong together are refused" {
    share() { for k in 1 2 3; do "$@" --part $k/3 >part$k; done; }
    share wc-integrate --over u -e 'u^(eps - 1)*(1 + u)^(-3*eps)' --eps-order 2 --digits 30
    wc-merge --to json part3 part1 part2 |
        encloses 30 'values.0.0=1.5' 'values.0.2=-3*zeta(2)' 'values.0.3=9*zeta(3)'
    refuses 'share 3 of 3 is missing' wc-merge part1 part2
    refuses 'share 1 is there twice' wc-merge part1 part1 part2
    sed '/^    \[\[/s/[0-8]"/9"/' part2 >changed
    refuses 'damaged' wc-merge part1 changed part3
    head -c 100 part2 >short
    refuses 'no whole share' wc-merge part1 short part3
    cp part2 other
    family >diagram
    share wc-integrate diagram --at s=8,m2=1
    refuses 'another job' wc-merge part1 other part3
    wc-merge --to json part? | encloses 16 'values.0.1=2 - euler + (log(3 - sqrt(8)) + pi*1j)/sqrt(2)'
    share wc-integrate --over 'u in -oo..oo' -e 'exp(u - u^2)'
    wc-merge --to json part? | encloses 16 'values.0.0=sqrt(pi)*exp(0.25)'
}

@test "a zero inside the domain is refused, with its factor" {
    refuses '-e:1:1: u - 1 vanishes inside the domain' over u '(u - 1)^(-1/3)*(1 + u)^(-2)'
    refuses 'u - 1 vanishes inside the domain' over 'u in 0..2' '1/(u - 1)'
    refuses 'u - v vanishes inside the domain' over 'u in 0..1, v in 0..1' '(u - v)^(1/3)'
    refuses 'vanishes inside the domain' unit '1/(1 - z*u)' --at z=2
    refuses '--i0 does not move all its zeros to one side' unit '(1 + z*u*(3*u - 2))^(1/3)' --at z=9 --i0 z
    fails_with 3 'may cross the negative axis' unit '(u - 2 + I*(u - 1/2))^(1/3)'
}

@test "a divergence that no exponent regulates is refused, with its place" {
    refuses 'diverges as u goes to infinity, and no exponent regulates that' over u '1/(1 + u)'
    refuses 'diverges as u goes to 0' unit '1/u'
    refuses 'diverges as u goes to 1' unit 'u^eps/(1 - u)'
    refuses 'diverges as u goes to 0 and v goes to 0' over u,v 'u^eps*v^(-eps)/(u + v)^2/(1 + u + v)'
    refuses 'diverges as u goes to infinity' over 'u in -Infinity..Infinity' 'u/(1 + u^2)'
    refuses 'at this value of the regulator' unit 'u^(eps - 1)' --at eps=0
    refuses 'at this value of the regulator' bubble --at s=1,m2=1,eps=0
    family 'dimension: 4' | refuses 'diverges when all loop momenta grow together' wc-integrate --at s=1,m2=1
}

@test "an exponential that grows, only oscillates or has an unbounded fraction is refused" {
    fails_with 3 'not proven to decay' over u 'exp(u)'
    fails_with 3 'only by oscillating' over u 'exp(I*u)/(1 + u)'
    fails_with 3 'not proven to decay' unit 'exp(1/u)'
    fails_with 3 'a Laurent polynomial' over u,v 'exp(-u - v - 1/(u + v))'
}

@test "a bad point or option is refused" {
    refuses 'z has no value; give --at z=VALUE' over u '(1 + z*u)^(-5/2)'
    refuses 'm2 has no value' bubble --at s=1
    refuses "--at:1:5: 'y' is not" unit 'z*u' --at z=1,y=2
    refuses 'z needs a finite number' unit 'z*u' --at z=Infinity
    refuses 'has a pole at this point' unit 'u/z' --at z=0
    refuses '--i0:1:3: this name already has the other side' unit 'z*u' --at z=1 --i0 z,-z
    refuses 'expected a name, or minus a name' unit 'z*u' --at z=1 --i0 'z^2'
    refuses '--eps-order cannot expand' unit 'u^eps' --at eps=1 --eps-order 1
    refuses 'name it with --eps' unit 'u^eps*(1 - u)^ep'
    refuses "'delta' is not a name" unit u --eps delta
    refuses '--powers goes with a family' unit u --powers 1
    refuses 'there are 3 powers for 2 propagators' bubble --at s=1,m2=1 --powers 1,1,1
    refuses '--digits takes an integer' unit u --digits 0
    refuses 'as text or json' wc-integrate --over u -e 'exp(-u)' --to m2
    lines 'vars: x' 'ideal: dx - 1' | refuses 'no integrand and no propagators' wc-integrate
}

@test "a bad family is refused" {
    bad() { lines 'loops: k' "${@:2}" | refuses "$1" wc-integrate; }
    bad 'does not fix p^2' 'legs: p' 'propagators: (k + p)^2 - 1'
    bad 'contradicts' 'legs: p' 'products: p^2 = 1; (2*p)^2 = 1' 'propagators: (k + p)^2 - 1'
    bad ':2:14: this propagator is neither linear nor quadratic' 'propagators: k^4 - 1'
    bad "not Feynman's prescription" 'propagators: 1 - k^2'
    family 'prefactor: 1/(s - 1)' | refuses ':5:12: at this point the prefactor is infinite' wc-integrate --at s=1,m2=1
}

@test "the limits are named" {
    fails_with 3 'the limit of 2000' unit 'u^eps' --digits 2001
    fails_with 3 'the limit of 100' unit 'u^eps' --eps-order 101
    fails_with 3 'not linear in the regulator' unit 'u^(eps^2)'
    fails_with 3 'the regulator stands in a base' unit '(1 + eps*u)^(1/2)'
}

@test "a refusal, a limit or an interrupt leaves no file, and keeps an old one" {
    local endless=(wc-integrate "$ROOT/examples/families/triple-box.wc" --at 's=-1,t=-2' --digits 2000)
    mkdir out
    echo before >out/old
    for file in out/new out/old; do
        refuses diverges unit '1/u' -o $file
        fails_with 3 limit unit 'u^eps' --digits 2001 -o $file
        run -124 timeout -s INT -k 20 0.5 "${endless[@]}" -o $file
    done
    find out -type f | prints out/old
    prints before <out/old
}

@test "JSON input fits the schema, and the output has the documented keys" {
    family 'powers: 1, 1' 'numerator: k*p' 'prefactor: exp(EulerGamma*eps)' | wc-convert --to json >family.json
    lines 'over: u in 0..1, v in 0..1 - u' 'integrand: z*u*v' | wc-convert --to json >simplex.json
    wc-integrate family.json --at s=4,m2=1 --eps-order 1 --to json >series.json
    wc-integrate simplex.json --at z=1 --to json >number.json
    encloses 16 values.0.0=-2 values.0.1=-4 <series.json
    encloses 16 'values.0.0=Q(1, 24)' <number.json
    "$(python_with jsonschema)" - "$ROOT/formats/weylconn.schema.json" <<'PYTHON'
import json, sys
from jsonschema import validate

def load(path):
    return json.load(open(path))

def array(items, count):
    return {"type": "array", "items": items, "minItems": count, "maxItems": count}

def values(orders, keys):
    ball = array({"type": "string", "pattern": r"^-?\d+(\.\d+)?(e[-+]?\d+)?$"}, 3)
    properties = {key: {"const": value} for key, value in keys.items()} | {"values": array(array(ball, orders), 1)}
    return {"properties": properties, "required": list(properties), "additionalProperties": False}

for path in "family.json", "simplex.json":
    validate(load(path), load(sys.argv[1]))
validate(load("series.json"), values(3, {"wc-values": 1, "eps": "eps", "first-order": -1, "at": {"s": "4", "m2": "1"}}))
validate(load("number.json"), values(1, {"wc-values": 1, "first-order": 0, "at": {"z": "1"}}))
PYTHON
}

@test "wc_integrate from C" {
    "$BUILD/tests/integration"
}
