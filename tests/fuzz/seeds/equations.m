c = 1; g := c/x; h[x_] := c++; L = {Subscript[f,1]'[x] == g f[2][x], D[f[2][x],{x,1}] ==
\!\(\*SuperscriptBox[SubscriptBox[\(f\), \(1\)], TagBox[RowBox[{"(", "0", ")"}], Derivative]]\)[x]}
{Derivative[1][k][x] == 0}
