\ the bound is false; Some(92.0312499995426)
\ block under [Shifts, RowUnits]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum 92
\ gap 0.0001
\ polls 4000
Minimize
 obj: + 0 u0_0 + 0 u1_0 + 0 u2_0 + 1 u3_0 + 5 y4_0 + 5 x5_0 + 40 x6_0 + 4 y7_0 + 5 x8_0 + 33 x9_0
   + 989965
Subject To
 r0_0: - 1000 u0_0 >= -500
 r1_0: + 0.001 u1_0 <= 0.001
 r2_0: + 0.0078125 u2_0 - 78125 u3_0 <= 78124999999.97656
 r3_0: + 1 u3_0 <= -999999.25
 r4_0: + 1000 x5_0 - 32000 x6_0 <= 7000
 r5_0: + 0.001 y4_0 - 0.002 u0_0 - 0.004 u2_0 + 0.001 x5_0 + 0.001 y7_0 >= 0.024
 r6_0: - 0.001 x8_0 + 0.04 x9_0 >= 0
 r7_0: - 1024 y4_0 - 6144 u1_0 - 8192 u3_0 + 1024 x8_0 >= 8181761024
Bounds
 0 <= u0_0 <= 1
 0 <= u1_0 <= 1
 -3 <= u2_0 <= -2
 -1000000 <= u3_0 <= -999999
 y4_0 >= 10000
 7 <= x5_0 <= 39
 y7_0 >= -10000
 0 <= x8_0 <= 40
Binaries
 x6_0
 x9_0
Generals
 u3_0
End
