\ wrongly infeasible
\ block under [Switches]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum 270.5
\ gap 0.0001
\ polls 4000
Minimize
 obj: + 0 u0_0 + 0 u1_0 + 0 u2_0 + 5 y3_0 + 4 y4_0 + 1 y5_0 + 3 y6_0 + 3 y7_0 + 5 y8_0 + 5 x9_0
   + 5 x10_0 + 6 x11_0 + 0 u_switch_r3_0 + 0 u_switch_r0_0 + 0 u_switch_r6_0 + 0 u_switch_top_u1_0
   - 33
Subject To
 r1_0: - 2 u1_0 >= -8.5
 r2_0: + 3 u1_0 >= 6
 r4_0: - 1 y3_0 - 1 y4_0 + 1 y5_0 + 1 y7_0 - 7 u0_0 + 1 x9_0 >= 2
 r5_0: + 1 y3_0 - 1 y5_0 - 1 y6_0 + 1 y8_0 - 9 u1_0 + 1 x10_0 = 3
 off_u_switch_r3_0: + 1 u2_0 - 1000 u_switch_r3_0 <= -9998999.25
 on_u_switch_r3_0: + 1 u2_0 + 1000 u_switch_r3_0 <= 10000000.75
 off_u_switch_r0_0: + 1 u0_0 - 1000000 u_switch_r0_0 <= 0.5
 on_u_switch_r0_0: + 1 u0_0 + 1000000 u_switch_r0_0 <= 1000000.5
 off_u_switch_r6_0: - 1 y4_0 - 1 y6_0 + 1 y7_0 + 1 y8_0 + 8 u2_0 - 1 x11_0 - 1000000 u_switch_r6_0 <= -99000007
 on_u_switch_r6_0: - 1 y4_0 - 1 y6_0 + 1 y7_0 + 1 y8_0 + 8 u2_0 - 1 x11_0 + 1000000 u_switch_r6_0 <= 99999993
 off_u_switch_top_u1_0: + 1 u1_0 - 100000 u_switch_top_u1_0 <= 2
 on_u_switch_top_u1_0: + 1 u1_0 + 100000 u_switch_top_u1_0 <= 100002
Bounds
 0 <= u0_0 <= 1
 0 <= u1_0 <= 9
 0 <= u2_0 <= 1
 0 <= y3_0 <= 3
 0 <= y4_0 <= 4
 0 <= y6_0 <= 2
 0 <= x9_0 <= 330000
 0 <= x10_0 <= 7
 0 <= x11_0 <= 20
 9999 <= u_switch_r3_0 <= 10000
 99 <= u_switch_r6_0 <= 100
Binaries
 u_switch_r0_0
 u_switch_top_u1_0
Generals
 u1_0
 u_switch_r3_0
 u_switch_r6_0
End
