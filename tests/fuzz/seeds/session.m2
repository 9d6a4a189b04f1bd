i1 : n = 2; w = {1,n}; K = frac(QQ[a]);
i2 : D = makeWeylAlgebra(K[x_1..x_n], w); u = symbol u
i3 : P = dx_1*x_1 - 1_D
o3 = x dx
      1  1
i4 : f = i -> (Q = P); use D; L = {P, sub(dx_2,D)};
i5 : I = sub(ideal L, D) + ideal P; assert(holonomicRank I == 1)
