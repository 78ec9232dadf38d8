; A bitwise operator with a constant operand is spelled out exactly where it is used. Between two
; variables, & is exact in its low 8 bits and a shift is exact up to 64 places. Past that they are
; unknown functions held within true bounds, so unsat is still a proof, but sat is no refutation.
(declare-fun unknown-and (Int Int) Int)
(declare-fun unknown-power (Int) Int)
(define-fun least ((a Int) (b Int)) Int (ite (< a b) a b))
(define-fun greatest ((a Int) (b Int)) Int (ite (< a b) b a))
(define-fun and-0 ((a Int) (b Int)) Int
  (let ((low (ite (< a 0) (ite (< b 0) (+ a b 1) (greatest 0 (+ a b 1)))
                          (ite (< b 0) (greatest 0 (+ a b 1)) 0)))
        (high (ite (= (< a 0) (< b 0)) (least a b) (greatest a b))))
    (ite (= a b) a (greatest low (least high (unknown-and a b))))))
