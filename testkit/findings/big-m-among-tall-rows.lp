\ plain, presolve false: unproved, Feasible and Numerical
\ seed 1104053969112
Minimize
 obj: - 3 x0 - 26 x1
Subject To
 r2: - 1 x0 - 10000000 x1 >= -10000003
 r10: - 1 x0 >= -3.5
Bounds
Binaries
 x1
End
