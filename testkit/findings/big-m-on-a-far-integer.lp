\ wrongly infeasible
\ chains under [Flips, Shifts]
\ command adaro mip FILE --threads 1 --gap 0.0001
\ optimum 8192.243408203125
\ gap 0.0001
\ polls 10000
Minimize
 obj: - 9216 x0_1 + 8192 x1_1 - 768 x2_1 - 1024 x3_1 + 7 x4_1 - 9226212352
Subject To
 r0_1: - 28 x0_1 - 5 x1_1 <= 27999912
 r1_1: + 1 x2_1 + 1000 x0_1 <= -999997000
 r2_1: + 1 x3_1 + 10000 x0_1 <= -9999980000
 r3_1: - 1 x4_1 + 4096 x3_1 <= -40960001
Bounds
 -1000000 <= x0_1 <= -999997
 0 <= x1_1 <= 3
 0 <= x2_1 <= 10
 -10010 <= x3_1 <= -10000
 -0.0009765625 <= x4_1 <= 0
Generals
 x0_1
 x1_1
End
