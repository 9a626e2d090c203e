\ disguised: auto: the bound is false
\ extras [Switches, TallRows]
\ seed 1116808678382
Minimize
 obj: + 3 y0 + 0 x2 + 0 x3 + 0 x4 + 0 y5
Subject To
 r0: + 1 x2 - 24 x3 <= 0
 r1: + 1 y0 + 1 x2 >= 1
 r2: + 1 x4 + 1 y5 = 5
Bounds
 0 <= x2 <= 24
 0 <= x3 <= 1
 0 <= x4 <= 370000
End
