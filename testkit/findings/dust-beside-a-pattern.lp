\ disguised: auto: unproved, Unverified and MethodLimit; Optimal(0.0); disguised as
\ Minimize
\  obj: + 0 u0 + 0 x4 + 0 y5 + 0 y6
\ Subject To
\  bounds_y6: 0 <= + 1 y6 - 2e-16 y5 <= 1
\  r1: - 5 y5 + [ + 5 u0 * x4 ] = -5
\ Bounds
\  -3 <= u0 <= 2
\  0 <= y5 <= 1
\  y6 free
\ Generals
\  u0
\  y6
\ End
\ 
\ extras []
\ seed 1954235363
Minimize
 obj: + 0 u0 + 0 x4 + 0 y5 + 0 y6
Subject To
 r1: - 5 y5 + [ + 5 u0 * x4 ] = -5
Bounds
 -3 <= u0 <= 2
 0 <= y5 <= 1
Binaries
 y6
Generals
 u0
End
