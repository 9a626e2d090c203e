\ disguised: affine: the objective beats the optimum
\ seed 4094598394
Minimize
 obj: - 3.25 u0 - 1 u2
Subject To
 r4: - 5 u2 >= -15
Bounds
 -1 <= u0 <= -0.5
 2.5 <= u2 <= 4.25
Generals
 u2
End
