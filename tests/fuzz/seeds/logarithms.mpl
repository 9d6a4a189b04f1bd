Matrix([[ln(x), 0], [ln(sqrt(x*y) + I), log(y)*sqrt(2)]]);
