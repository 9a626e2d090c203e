\ amio: the objective beats the optimum; Some(20.0) against Optimal(26.0)
\ seed 0
Minimize
 obj: + 0 u0 + 0 u1 + 0 u4 - 4 y9
Subject To
 r0: - 1 u0 + 1 u1 >= -0.5
 r7: -17 <= + 1 y9 - 3 u4 <= -6.5
Bounds
 -1 <= u0 <= 1
 -2 <= u1 <= -1
 -inf <= y9 <= -5
Binaries
 u4
End
