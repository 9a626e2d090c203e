\ plain, presolve false: the bound is false; Some(-1.000000005625) against Optimal(-1.75); disguised as
\ Minimize
\  obj: + 0 x1 - 1 x5 + 0 x8 + 0 x9 - 1 x11 - 2 x12 + 0 x13 - 0.75 x14 - 1 x_tiny_z + 0 x_tiny_p
\    + 0 x_tiny_q + 0 x_tiny_link0 + 1
\ Subject To
\  r4: + 3 x9 + 100000000 x13 <= 100000009.5
\  r5: + 2 x9 >= 5.5
\  r6: + 6 x1 - 1 x8 + 1 x9 - 1000000000 x14 <= 2.5
\  r7: - 5 x1 = -5
\  r8: -8.5 <= - 10 x1 + 2 x5 - 2 x12 <= -6
\  tiny_link0: + 1000 x_tiny_link0 - 1 x_tiny_z = 0
\  tiny_sum: + 1 x_tiny_link0 + 126.2 x_tiny_p + 1.1 x_tiny_q >= 127.301
\  again_tiny_sum: + 1 x_tiny_link0 + 126.2 x_tiny_p + 1.1 x_tiny_q <= 127.301
\ Bounds
\  0 <= x1 <= 3
\  0 <= x8 <= 5
\  1 <= x9 <= 4
\  0 <= x11 <= 1
\  0 <= x13 <= 1
\  0 <= x14 <= 1
\ Binaries
\  x5
\  x12
\  x_tiny_z
\  x_tiny_p
\  x_tiny_q
\ SOS
\  set1: S1:: x9:1 x11:2
\ End
\ 
\ extras [Bare, TinyCoefficients]
\ seed 40576524188
Minimize
 obj: + 0 x1 - 1 x5 + 0 x8 + 0 x9 - 1 x11 - 2 x12 + 0 x13 - 0.75 x14
Subject To
 r4: + 3 x9 + 100000000 x13 <= 100000009.5
 r5: + 2 x9 >= 5.5
 r6: + 6 x1 - 1 x8 + 1 x9 - 1000000000 x14 <= 2.5
 r7: - 5 x1 = -5
 r8: -8.5 <= - 10 x1 + 2 x5 - 2 x12 <= -6
Bounds
 0 <= x1 <= 3
 0 <= x8 <= 5
 1 <= x9 <= 4
 0 <= x11 <= 1
 0 <= x13 <= 1
 0 <= x14 <= 1
Binaries
 x5
 x12
SOS
 set1: S1:: x9:1 x11:2
End
