\ no verdict on an unbounded model; 149949 nodes
\ block + open lattice under []
\ command adaro mip FILE --threads 1 --gap 0.0001
\ optimum -inf
\ gap 0.0001
\ polls 10000
Minimize
 obj: - 1 x0_2 + 2.75 x1_2 - 6 x2_2 + 0.25 x3_2 + 43 x4_2 + 0 x5_2 + 1 x6_2 + 0 x7_2 - 1 x8_2
   - 51 x9_2 - 3 x10_2 + 20 x11_2 + 0 x12_2 + 0 x0_3 + 0 x1_3 + 0 x2_3 - 1 x3_3 + 0 x4_3 - 37
Subject To
 r0_2: + 1000000 x10_2 + 100000 x12_2 <= 1100001
 r1_2: + 10000000 x11_2 <= 10000001
 r2_2: - 1000000000 x10_2 - 10000000 x11_2 <= 7
 r3_2: - 1000 x10_2 - 100000 x11_2 - 10000000 x12_2 <= 7
 r4_2: - 6 x3_2 + 3 x6_2 >= -30
 r5_2: + 1 x1_2 + 4 x4_2 - 1 x6_2 - 1 x9_2 >= -3.5
 r0_3: -1 <= + 1 x0_3 - 2 x1_3 + 1 x4_3 <= -0.75
 r1_3: + 1 x0_3 >= -3
 r2_3: + 1 x2_3 - 1 x0_3 <= 2
 r3_3: + 1 x3_3 - 1 x2_3 <= 0
Bounds
 -2 <= x0_2 <= 2
 0 <= x1_2 <= 4
 0 <= x2_2 <= 4
 0 <= x4_2 <= 6
 x5_2 free
 x6_2 = -4
 0 <= x7_2 <= 1
 x9_2 >= 5
 x0_3 free
 x1_3 free
 x2_3 free
 x3_3 free
Binaries
 x10_2
 x11_2
 x12_2
 x4_3
Generals
 x0_3
 x1_3
SOS
 set1: S1:: x3_2:1 x0_2:2
 set2: S1:: x6_2:1 x8_2:2
 set3: S1:: x4_2:1 x0_2:2
 set4: S1:: x9_2:1 x5_2:2 x8_2:3 x4_2:4 x2_2:5
End
