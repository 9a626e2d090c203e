\ a valid model is refused; the uncertainty set is empty: no value meets row `r1_0`, row `bu2_0`, row `bu3_0`, row `off_u_switch_bu3_0`, row `on_u_switch_bu3_0`
\ block under [BoundRows, Slacks, Switches, HugeBounds]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum -7.5
\ gap 0.0001
\ polls 4000
Minimize
 obj: + 0 u0_0 + 0 u1_0 + 0 u2_0 + 0 u3_0 - 6 x4_0 - 1 x5_0 - 1 x6_0 + 2 y7_0 + 3 y8_0 + 0 u_r0_0
   + 0 u_r1_0 + 0 y_r2_0 + 0 u_bu0_0 + 0 u_bu3_0 + 0 u_switch_bu0_0 + 0 u_switch_bu3_0 + 0 y_switch_top_y7_0 + [
   + 6 u0_0 * y7_0 + 2 u1_0 * x4_0 ] / 2
Subject To
 r0_0: + 1 u0_0 + 1 u1_0 + 1 u_r0_0 = 0.5
 r1_0: + 1 u2_0 + 1 u3_0 + 1 u_r1_0 = 0.75
 r2_0: + 1 x4_0 - 3 x5_0 - 2 y7_0 + 1 y_r2_0 = -0.5
 r3_0: + 1 x5_0 + 1 x6_0 - 10000000 y8_0 <= 5.5
 bu0_0: + 1 u0_0 + 1 u_bu0_0 <= 1
 bu2_0: 0 <= + 1 u2_0 <= 1
 bu3_0: + 1 u3_0 + 1 u_bu3_0 <= 1
 bx5_0: 0 <= + 1 x5_0 <= 1
 off_u_switch_bu0_0: - 1 u0_0 - 1 u_bu0_0 - 10000000000 u_switch_bu0_0 <= -1
 on_u_switch_bu0_0: - 1 u0_0 - 1 u_bu0_0 + 10000000000 u_switch_bu0_0 <= 9999999999
 off_u_switch_bu3_0: - 1 u3_0 - 1 u_bu3_0 - 100000000 u_switch_bu3_0 <= -999900000001
 on_u_switch_bu3_0: - 1 u3_0 - 1 u_bu3_0 + 100000000 u_switch_bu3_0 <= 999999999999
 off_y_switch_top_y7_0: + 0.01 y7_0 - 10000000000 y_switch_top_y7_0 <= 0.04
 on_y_switch_top_y7_0: + 0.01 y7_0 + 10000000000 y_switch_top_y7_0 <= 10000000000.04
Bounds
 -10000000 <= u0_0 <= 10000000
 0 <= u1_0 <= 1
 -10000000 <= u2_0 <= 10000000
 -10000000 <= u3_0 <= 10000000
 -10000000 <= x5_0 <= 10000000
 0 <= y7_0 <= 11
 0 <= u_r0_0 <= 100000000
 0 <= u_r1_0 <= 100000000
 0 <= y_r2_0 <= 10.5
 0 <= u_bu0_0 <= 1
 0 <= u_bu3_0 <= 1
 9999 <= u_switch_bu3_0 <= 10000
Binaries
 x4_0
 x6_0
 y8_0
 u_switch_bu0_0
 y_switch_top_y7_0
Generals
 x5_0
 y7_0
 u_switch_bu3_0
End
