Left Ideal (x*Tx - 3) of Univariate Ore algebra in Tx over Univariate Polynomial Ring in x over Integer Ring
