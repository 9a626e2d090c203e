\ Restarts: faulty auto: optimal with an open gap; None; Fault { poll: 344, stop: Numerical, is_lasting: false }
\ extras [Bare]
\ seed 7985900030
Minimize
 obj: + 0 u0 + 0 x2 + 0 y7 - 4 y8
Subject To
Bounds
 u0 = -1
 y8 >= -5
Binaries
 x2
End
