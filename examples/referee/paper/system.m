(* dF = A F in the original basis *)
<|x -> {{-eps/x, 0, 0},
        {eps/(x (1 - 4 x y)), (2 + 4 eps) y/(1 - 4 x y), 0},
        {2 eps/(x y), 0, 0}},
  y -> {{-eps/y, 0, 0},
        {eps/(y (1 - 4 x y)), (2 + 4 eps) x/(1 - 4 x y), 0},
        {2 eps/(y^2 (1 - y)), 0, eps/(1 - y) - 1/y}}|>
