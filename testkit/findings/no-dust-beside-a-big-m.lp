\ disguised auto: the plan breaks the first stage
\ seed 7940607
Minimize
 obj: + 0 u0 + 0 x8 + 0 x9
Subject To
 r0: + 2 u0 = 1.75
 r1: + 1 x8 - 240000000000 x9 <= 0
 r2: + 1 x8 = 1
Bounds
 0 <= x8 <= 2400000
Binaries
 x9
End
