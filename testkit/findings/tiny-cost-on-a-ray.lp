\ the bound is false; Some(-0.234375)
\ chains under [ColumnUnits]
\ command adaro mip FILE --threads 1 --gap 0.0001
\ optimum -inf
\ gap 0.0001
\ polls 10000
Minimize
 obj: + 0.25 x0_0 + 3.814697265625e-6 x1_0 + 512 x2_0 + 0.015625 x3_0 - 8.940696716308594e-8 x4_0
   - 0.75 x5_0
Subject To
 r0_0: -0.5 <= - 2 x0_0 + 1 x1_0 - 1 x2_0 <= 1
 r1_0: + 1.9073486328125e-6 x4_0 - 100000 x0_0 <= 0
 r2_0: + 64 x5_0 + 9.5367431640625e-6 x4_0 <= 20
Bounds
 0 <= x1_0 <= 3
 x4_0 free
Binaries
 x0_0
 x2_0
 x3_0
Generals
 x1_0
End
