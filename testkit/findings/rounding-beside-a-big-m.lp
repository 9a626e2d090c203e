\ auto: the objective beats the optimum
\ seed 0
Minimize
 obj: + 0 x7 + 37 x8
Subject To
 r1: + 1 x7 - 250000000000 x8 <= 0
 r2: + 1 x7 >= 8
Bounds
 0 <= x7 <= 2500000
Binaries
 x8
End
