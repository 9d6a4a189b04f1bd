Letters = {W[1] -> x, W[2] -> (y + r)/(y - r), W[3] -> x y - q};
Roots = {r -> Sqrt[x y], q -> Sqrt[x] + Sqrt[y]};
