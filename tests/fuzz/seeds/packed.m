SparseArray[Automatic, {2, 2}, 0, {1, {{0, 1, 3}, {{1}, {1}, {2}}}, {Log[x], 2 Log[y], Log[x - y]}}]
