\ no verdict on an unbounded model; 4994 nodes
\ block + open lattice under []
\ command adaro mip FILE --threads 1 --gap 0.0001
\ optimum -inf
\ gap 0.0001
\ polls 10000
Minimize
 obj: + 4 x0_0 + 0 x1_0 + 43 x2_0 + 45 x3_0 + 0 x4_0 + 2 x5_0 + 0 x6_0 + 0 x0_1 + 0 x1_1 + 0 x2_1
   - 5120 x3_1 + 2048 x4_1
Subject To
 r0_0: + 1 x3_0 + 1 x4_0 <= 1
 r1_0: + 1 x3_0 <= 1
 r0_1: 1 <= + 1 x0_1 - 1 x1_1 + 1 x4_1 <= 1.25
 r1_1: + 1 x0_1 >= -3
 r2_1: + 1 x2_1 - 0.25 x0_1 <= 6
 r3_1: + 1 x3_1 - 1 x2_1 <= 0
Bounds
 0 <= x0_0 <= 4.5
 x1_0 free
 x2_0 >= 2
 x6_0 free
 x0_1 free
 x1_1 free
 x2_1 free
 x3_1 free
Binaries
 x3_0
 x4_0
 x4_1
Generals
 x0_1
 x1_1
SOS
 set1: S1:: x2_0:1 x5_0:2 x4_0:3 x1_0:4
 set2: S1:: x4_0:1 x5_0:2
 set3: S1:: x6_0:1 x0_0:2
End
