eps/2{{Log[x], 0}, {Log[x + Sqrt[y]], -Log[y]}}
