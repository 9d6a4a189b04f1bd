{OrePolynomial[{{x, {2,0}}, {-5, {0,1}}}, OreAlgebraObject[{Der[x], Euler[y]}, #1 &], Lex], (x**Der[x])^2}
