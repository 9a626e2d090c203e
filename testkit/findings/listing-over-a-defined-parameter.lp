\ the bound is false; Some(4.5)
\ block under []
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum -1.5
\ gap 0.0001
\ polls 4000
\ route Listing
Minimize
 obj: + 0 u0_0 + 0 u1_0 + 0 u2_0 + 0 u3_0 + 0 u4_0 - 4 y5_0 + 0 y6_0 + 44 y7_0 + 36 y8_0 + 4 x9_0
   + 2 x10_0 - 12 u11_0
Subject To
 r0_0: + 1 u0_0 + 1 u1_0 <= 2
 r1_0: - 2 u2_0 >= -3
 r2_0: - 1 u2_0 = -1
 r3_0: - 6 u2_0 = -6
 r4_0: + 1 u3_0 + 1 u4_0 <= 1
 r5_0: + 1 u3_0 + 1 u4_0 <= 1
 r6_0: + 1 y6_0 - 1 u1_0 + 1 y7_0 + 100000000 x9_0 + 100000 x10_0 - 1 u11_0 >= 0
 r7_0: - 1 y5_0 - 1 y6_0 + 4 u0_0 - 1 u4_0 - 1 y8_0 - 100000 x10_0 <= -2
 r8_0: + 2 u1_0 - 1 u3_0 + 0.75 u4_0 + 2 u11_0 = 1
Bounds
 1 <= u2_0 <= 2.5
 0 <= y5_0 <= 3
 y6_0 free
 -2 <= u11_0 <= 3
Binaries
 u0_0
 u1_0
 u3_0
 u4_0
 x9_0
 x10_0
End
