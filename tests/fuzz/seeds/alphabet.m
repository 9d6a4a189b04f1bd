{x, (y + Sqrt[1 - 4 x])/(y - Sqrt[1 - 4 x]), x[1] + I}
