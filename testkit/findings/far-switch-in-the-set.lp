\ a valid model is refused; the uncertainty set is empty: no value meets row `r1_0`, row `bu3_0`, row `off_u_switch_bu3_0`, row `on_u_switch_bu3_0`, row `off_u_switch_r1_0`, row `on_u_switch_r1_0`
\ failures under [BoundRows, Switches]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum 80
\ gap 0.0001
\ polls 4000
Minimize
 obj: + 36 x0_0 + 0 x1_0 + 0 u2_0 + 0 u3_0 + 20 y4_0 + 44 y5_0 + 20000 y6_0 - 4 x_switch_r3_0
   + 0 u_switch_bu3_0 + 0 u_switch_r1_0 - 4 x_switch_top_x0_0 + 404
Subject To
 r0_0: + 1 x0_0 + 1 x1_0 = 2
 r1_0: + 1 u2_0 + 1 u3_0 >= -1e30
 r2_0: + 1 y4_0 + 1 y5_0 + 1 y6_0 >= 1
 r3_0: + 1 y4_0 - 1000000000 x0_0 >= -1e30
 r4_0: + 1 y4_0 + 1000 u2_0 <= 1000
 r5_0: + 1 y5_0 - 1000000000 x1_0 <= 0
 r6_0: + 1 y5_0 + 1000 u3_0 <= 1000
 bu3_0: + 1 u3_0 <= 1
 top_x0_0: + 1 x0_0 >= -1e30
 off_x_switch_r3_0: + 1 y4_0 - 1000000000 x0_0 - 1000000 x_switch_r3_0 <= 0
 on_x_switch_r3_0: + 1 y4_0 - 1000000000 x0_0 + 1000000 x_switch_r3_0 <= 1000000
 off_u_switch_bu3_0: - 1 u3_0 - 100000000 u_switch_bu3_0 <= -999900000000
 on_u_switch_bu3_0: - 1 u3_0 + 100000000 u_switch_bu3_0 <= 1000000000000
 off_u_switch_r1_0: + 1 u2_0 + 1 u3_0 - 10000000 u_switch_r1_0 <= -99989999999
 on_u_switch_r1_0: + 1 u2_0 + 1 u3_0 + 10000000 u_switch_r1_0 <= 100000000001
 off_x_switch_top_x0_0: + 1 x0_0 - 1000000 x_switch_top_x0_0 <= -98999999
 on_x_switch_top_x0_0: + 1 x0_0 + 1000000 x_switch_top_x0_0 <= 100000001
Bounds
 0 <= x0_0 <= 8
 u3_0 free
 9999 <= u_switch_bu3_0 <= 10000
 9999 <= u_switch_r1_0 <= 10000
 99 <= x_switch_top_x0_0 <= 100
Binaries
 x1_0
 u2_0
 x_switch_r3_0
Generals
 x0_0
 u3_0
 u_switch_bu3_0
 u_switch_r1_0
 x_switch_top_x0_0
End
