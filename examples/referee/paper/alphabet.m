Alphabet = {W[1] -> x y, W[2] -> 1 - y, W[3] -> 1 - 4 x y, W[4] -> (1 - r)/(1 + r)};
Roots = {r -> Sqrt[1 - 4 x y]};
