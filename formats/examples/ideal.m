ideal = {Der[x] ** x ** Der[x] - y Der[y]^2 - Der[y], x Der[x] + y Der[y] + 1};
