\ the plan is not robust; objective Some(303.3333206176758)
\ covered yields under [Flips, BoundRows, Switches]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum 330.6666666666667
\ gap 0.0001
\ polls 4000
Minimize
 obj: + 0 u0_0 + 0 u1_0 + 0 x2_0 + 0 y3_0 + 0 x4_0 + 0 y5_0 + 2 x_cover_0 + 0 u_switch_bu0_0
   + 0 u_switch_cover_0 + 0 u_switch_by3_0
Subject To
 r0_0: - 1 u0_0 + 1 u1_0 <= 0
 r1_0: - 0.75 y3_0 + 4 x2_0 + [ - 0.25 u0_0 * y3_0 ] >= 19
 r2_0: - 1 y5_0 + 8 x4_0 + [ + 0.25 u1_0 * y5_0 ] >= 16
 bu0_0: + 1 u0_0 >= 0
 by3_0: + 1 y3_0 <= 0
 bx4_0: 0 <= + 1 x4_0 <= 1
 by5_0: -60 <= + 1 y5_0 <= 0
 off_u_switch_bu0_0: + 1 u0_0 - 10000000000 u_switch_bu0_0 <= 1
 on_u_switch_bu0_0: + 1 u0_0 + 10000000000 u_switch_bu0_0 <= 10000000001
 off_u_switch_cover_0: + 9.6 x2_0 - 1.2 y3_0 + 9.9 x4_0 - 1.2 y5_0 - 0.3 x_cover_0 - 100000000 u_switch_cover_0 <= -9900000000
 on_u_switch_cover_0: + 9.6 x2_0 - 1.2 y3_0 + 9.9 x4_0 - 1.2 y5_0 - 0.3 x_cover_0 + 100000000 u_switch_cover_0 <= 10000000000
 off_u_switch_by3_0: - 0.3 y3_0 - 1000 u_switch_by3_0 <= 18
 on_u_switch_by3_0: - 0.3 y3_0 + 1000 u_switch_by3_0 <= 1018
Bounds
 u0_0 free
 y3_0 free
 x4_0 free
 y5_0 free
 x_cover_0 free
 99 <= u_switch_cover_0 <= 100
Binaries
 u1_0
 x2_0
 u_switch_bu0_0
 u_switch_by3_0
Generals
 u0_0
 x4_0
 u_switch_cover_0
End
