#!/usr/bin/env bats
# Feynman families as documents.
load support/common

# Usage: bubble LINE...
bubble() { lines 'loops: k' 'legs: p' 'products: p^2 = s' 'propagators: k^2 - m2; (k + p)^2' "$@"; }
# Usage: value_of KEY LINE...
value_of() { bubble "${@:2}" | wc-convert | sed -n "s/^$1: //p"; }
# Usage: bad MESSAGE LINE...
bad() { lines "${@:2}" | refuses "$1" wc-convert; }

@test "a family has one spelling, whatever equations fix its products" {
    lines 'loops: k' 'legs: p, q' 'products:' '(p + q)^2 = s' 'p*(p + q) = s/2' 'q^2 = p^2' '2*q^2 = 0' \
        'propagators:' 'k^2 + 2*k*p - m2' '(p + q - k)^2' '(2*k + q)^2' 'k*q + w' | wc-convert |
        prints 'wc: 1' 'vars: s, m2, w' 'params: eps' 'loops: k' 'legs: p, q' 'products:' '  p^2 = 0' \
            '  p*q = s/2' '  q^2 = 0' 'propagators:' '  (k + p)^2 - m2' '  (k - p - q)^2' \
            '  4*(k + 1/2*q)^2' '  k*q + w' 'dimension: -2*eps + 4' end
}

@test "all names but those of the dimension are variables, and there may be none" {
    value_of vars 'dimension: d' | prints 's, m2'
    value_of params 'prefactor: Gamma(1 + ep)*Pi' | prints ep
    value_of vars 'params: m2, eps' | prints s
    lines 'loops: k' 'propagators: k^2 - 1' | wc-convert | wc-convert | grep -qx 'vars:'
}

@test "products of momenta are taken from the left" {
    value_of numerator 'numerator: k*p*k*p' | prints '(k*p)^2'
    value_of numerator 'numerator: k*p^2*k' | prints 's*(k^2)'
    value_of numerator 'numerator: k^3*p/p^2' | prints '1/s*(k^2)*(k*p)'
    value_of numerator 'numerator: -(k - p)^2 + k^2 + 1e-1*p^2*10' | prints '2*(k*p)'
}

@test "a bad family is refused with its cause and position" {
    bad ':2:1: products: does not fix p^2' 'loops: k' 'legs: p' 'propagators: (k + p)^2'
    bad 'does not fix p*q, q^2' 'loops: k' 'legs: p, q' 'products: p^2 = 0; (p + q)^2 = s' 'propagators: k^2'
    bad ':3:20: this equation contradicts' 'loops: k' 'legs: p' 'products: p^2 = s; (2*p)^2 = s' 'propagators: k^2'
    bad 'not linear' 'loops: k' 'legs: p' 'products: p^4 = s' 'propagators: k^2'
    bad 'has a loop momentum' 'loops: k' 'legs: p' 'products: k*p = s' 'propagators: k^2'
    bad 'expected an equation' 'loops: k' 'legs: p' 'products: p^2' 'propagators: k^2'
    bad ':2:14: this propagator is neither linear nor quadratic' 'loops: k' 'propagators: k^4 - 1'
    bad 'neither linear nor quadratic' 'loops: k' 'propagators: 1/k^2'
    bad ':2:19: a scalar is added to a momentum; if q is a momentum' 'loops: k' 'propagators: (k + q)^2'
    bad 'none of the momenta' 'loops: k' 'propagators: l^2'
    bad 'needs propagators:' 'loops: k'
    bad 'needs loops:' 'propagators: k^2'
    bad 'declared twice' 'loops: k' 'legs: k' 'propagators: k^2'
    bad 'k is a momentum' 'vars: k' 'loops: k' 'propagators: k^2'
    bad 'not both' 'over: x' 'integrand: x^a' 'loops: k' 'propagators: k^2'
    bad ':5:1: there are 3 powers for 2 propagators' "$(bubble 'powers: 1, 1, 1')"
    bad 'must be an integer' "$(bubble 'powers: 1, 1 + eps')"
    bad 'the numerator must be a scalar' "$(bubble 'numerator: k')"
    bad 'must be a polynomial' "$(bubble 'numerator: 1/(k*p)')"
    bad 'division by a momentum' "$(bubble 'numerator: k/p')"
    bad 'written k*p' "$(bubble 'numerator: k.p')"
    bad 'cannot depend on the variable s' "$(bubble 'vars: s' 'dimension: s')"
    bad ':5:12: sin is no function' "$(bubble 'prefactor: sin(eps)')"
    bad 'k is neither' "$(bubble 'prefactor: k')"
    bad 'expected a number' "$(bubble 'prefactor: 2*')"
    bad ':6:1: there are 1 powers for 2' "$(bubble 'masters:' 1)"
    bad 'ends in its powers' "$(bubble 'masters: [1, 1]*s')"
}

# The tadpole is a multiple of m2^(1 - eps).
tadpole() {
    lines 'loops: k' 'propagators: k^2 - m2' 'prefactor: Gamma(1 + eps)^-1*mu^eps' 'params: eps, mu' \
        'masters: 1' 'connection m2:' '(1 - eps)/m2'
}

@test "masters follow a change of basis" {
    lines 'matrix:' '(1 - eps)/m2' >g
    tadpole | wc-gauge --matrix g | wc-convert --section masters --bare | prints '-(eps - 1)/m2*[1]'
}

@test "a family and its prefactor follow a substitution" {
    tadpole | wc-subst -s 'eps=2-d/2' -s 'm2=m^2' --new-vars m >moved
    grep -qxF '  k^2 - m^2' moved
    grep -qxF 'dimension: d' moved
    grep -qxF 'prefactor: Gamma(1 + (-(d - 4)/2))^-1*mu^(-(d - 4)/2)' moved
    tadpole | wc-subst -s mu=Gamma 2>&1 >moved | grep -q 'left out'
}

KIRA=$ROOT/tests/fuzz/seeds/family.yaml

@test "Kira's files are read with its signs, apart or together" {
    sed '/^integralfamilies/,$d' "$KIRA" >kinematics.yaml
    sed -n '/^integralfamilies/,$p' "$KIRA" >integralfamilies.yaml
    wc-convert integralfamilies.yaml kinematics.yaml 2>notes |
        prints 'wc: 1' 'vars: s' 'params: eps' 'loops: k' 'legs: p1, p2' 'products:' '  p1^2 = 0' '  p1*p2 = s/2' \
            '  p2^2 = 0' 'propagators:' '  k^2 - 1' '  -(k + p1 + p2)^2 + 2' '  2*k*p1 - s' 'powers: 1, 1, 0' \
            'dimension: -2*eps + 4' end
    grep -q 'kinematics.yaml:12:29: set m to 1' notes
    grep -q 'took the first of the families vertex, other' notes
    wc-euler -q --name other --bare "$KIRA" | prints '-eps/s'
    refuses 'kinematics.yaml is needed too' wc-convert integralfamilies.yaml
    refuses 'no family is named box' wc-convert --name box "$KIRA"
}

@test "what is not supported in Kira's files is refused by name and line" {
    edited() { sed "$2" "$KIRA" | refuses "$1" wc-convert; }
    edited ':16:5: cut_propagators is not supported' 's/top_level_sectors/cut_propagators/'
    edited ":16:5: unknown key 'sectors'" 's/top_level_sectors/sectors/'
    edited ':16:24: several top_level_sectors are not supported; keep one, or give 7' 's/b110, 1/3, 6/'
    edited ':16:25: expected a sector of 3 propagators' 's/b110/8/'
    edited ':18:9: expected [momentum, squared mass]' 's/"-k", //'
    edited ':18:' 's/"-k"/"k + r"/'
    edited 'does not fix p1*p2' '/\[q, q\]/d'
    edited 'invalid YAML' 's/\[k\]/[k/'
}
