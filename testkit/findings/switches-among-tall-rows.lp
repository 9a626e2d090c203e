\ plain, presolve true: unproved, Feasible and Numerical
\ seed 1119642240781
Minimize
 obj: + 1 x0 + 1 x1
Subject To
 r0: - 1 x0 >= 0
 r1: + 6 x0 + 1 x1 >= -1.5
Bounds
SOS
 set1: S1:: x1:1 x0:2
End
