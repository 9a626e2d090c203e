\ the plan does worse than its objective; 317.999758199996 for Some(249.0)
\ stocks under [Flips, BoundRows, HugeBounds, Shuffle]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method ccg-alpha --threads 1 --gap 0.0001
\ optimum 179
\ gap 0.0001
\ polls 300
\ method ccg-alpha
Minimize
 obj: - 6 x10_0 + 11 y5_0 + 0 u3_0 + 1 x8_0 + 40 y7_0 + 0 u2_0 + 8 x6_0 + 19 y9_0 - 23 y11_0
   + 0 u0_0 + 0 u1_0 + 3 x4_0
Subject To
 bx6_0: + 1 x6_0 >= 0
 r4_0: - 1 x10_0 - 1 y11_0 + 3 u3_0 >= 5
 by5_0: + 1 y5_0 >= 0
 r3_0: + 1 x8_0 + 1 y9_0 - 2 u2_0 >= 3
 r2_0: + 1 x6_0 + 1 y7_0 - 2 u1_0 >= 7
 bx4_0: + 1 x4_0 >= 0
 bu3_0: -1 <= + 1 u3_0 <= 0
 r1_0: + 1 x4_0 + 1 y5_0 + 11 u0_0 >= 7
 bu1_0: 0 <= + 1 u1_0 <= 1
 r0_0: - 1 u0_0 + 1 u1_0 + 1 u2_0 - 1 u3_0 <= 2
Bounds
 -1e19 <= x10_0 <= 0
 -1e19 <= y5_0 <= 1e19
 -1e19 <= u3_0 <= 1e19
 0 <= x8_0 <= 1e19
 0 <= y7_0 <= 1e19
 0 <= u2_0 <= 1
 -1e19 <= x6_0 <= 1e19
 0 <= y9_0 <= 1e19
 -1e19 <= y11_0 <= 0
 -1 <= u0_0 <= 0
 -1e19 <= u1_0 <= 1e19
 -1e19 <= x4_0 <= 1e19
End
