from ore_algebra import *
R.<x> = QQ[]; A.<Dx> = OreAlgebra(R, 'Dx')
P = Dx*x**2
    - 1
L = A.ideal([P]); P.order()
