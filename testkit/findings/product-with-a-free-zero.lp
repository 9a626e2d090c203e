\ ccg-alpha: unproved, Unverified and Numerical
\ seed 0
Minimize
 obj: + 0 u0 - 2 x1 + 1 x2 + 0 x3 + [ - 10 u0 * x2 ] / 2
Subject To
 r2: + 1 x1 + 1 x3 + [ + 6 u0 * x3 ] = -2
 r5: + 43 x2 + 1 x3 >= 86
Bounds
 0 <= u0 <= 1
 -2 <= x1 <= 3
 x3 free
End
