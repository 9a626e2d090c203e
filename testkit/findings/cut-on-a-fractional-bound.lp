\ SingleTree: auto: the bound is false
\ extras []
\ seed 0
Minimize
 obj: + 0 u0 + 0 x5 - 1 x6 + 5 y8 + 15 y10
Subject To
 r5: - 5 y8 + [ + 56 u0 * x6 ] <= 25.75
 r7: + 6 x5 - 1 y8 + 1 y10 = -3
Bounds
 0 <= u0 <= 1
 -2.5 <= x5 <= -0.75
 -inf <= y8 <= 1
 0 <= y10 <= 16
Generals
 x5
End
