\ worst_cost beats the bound; 80 against 81.99221000779
\ batches under []
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum 82
\ gap 0.0001
\ polls 4000
\ route SingleTree
Minimize
 obj: + 23 x0_0 + 0 u1_0 + 17 y2_0 + 18 x3_0 + 0 u4_0 + 19 y5_0 + 11 x6_0 + 0 u7_0 + 19 y8_0
Subject To
 r0_0: + 7 y2_0 + 6 x0_0 - 1 u1_0 >= 9
 r1_0: + 6 y5_0 + 7 x3_0 - 1 u4_0 >= 2
 r2_0: + 6 y8_0 + 9 x6_0 - 1 u7_0 >= 2
 r3_0: + 1 u1_0 + 1 u4_0 + 1 u7_0 <= 6.5
Bounds
 0 <= u1_0 <= 6
 0 <= y2_0 <= 20
 0 <= u4_0 <= 7
 0 <= y5_0 <= 2
 0 <= u7_0 <= 2
 0 <= y8_0 <= 20
Binaries
 x0_0
 x3_0
 x6_0
Generals
 u1_0
 y2_0
 u4_0
 y5_0
 u7_0
 y8_0
End
