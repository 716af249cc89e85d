;; The inner loop of the sieve, which looks at 32 places at a time.
(module
  ;; Two pages for the bytes, and one into which the last loads may run over.
  (memory (export "memory") 3)

  ;; Gives the first place from $at on where three bytes stand, but for the bit of their case: $a at the place itself,
  ;; $b and $c at their distances from it. If there is none up to $last, it gives some place beyond that.
  (func (export "nextLikely")
    (param $at i32) (param $last i32)
    (param $a i32) (param $b i32) (param $c i32) (param $toB i32) (param $toC i32)
    (result i32)
    (local $case v128) (local $allA v128) (local $allB v128) (local $allC v128)
    (local $atB i32) (local $atC i32) (local $low v128) (local $high v128)

    (local.set $case (i8x16.splat (i32.const 0x20)))
    (local.set $allA (v128.or (i8x16.splat (local.get $a)) (local.get $case)))
    (local.set $allB (v128.or (i8x16.splat (local.get $b)) (local.get $case)))
    (local.set $allC (v128.or (i8x16.splat (local.get $c)) (local.get $case)))
    (loop $further
      (local.set $atB (i32.add (local.get $at) (local.get $toB)))
      (local.set $atC (i32.add (local.get $at) (local.get $toC)))
      (local.set $low
        (v128.and
          (i8x16.eq (v128.or (v128.load (local.get $at)) (local.get $case)) (local.get $allA))
          (v128.and
            (i8x16.eq (v128.or (v128.load (local.get $atB)) (local.get $case)) (local.get $allB))
            (i8x16.eq (v128.or (v128.load (local.get $atC)) (local.get $case)) (local.get $allC)))))
      (local.set $high
        (v128.and
          (i8x16.eq (v128.or (v128.load offset=16 (local.get $at)) (local.get $case)) (local.get $allA))
          (v128.and
            (i8x16.eq (v128.or (v128.load offset=16 (local.get $atB)) (local.get $case)) (local.get $allB))
            (i8x16.eq (v128.or (v128.load offset=16 (local.get $atC)) (local.get $case)) (local.get $allC)))))
      (if (v128.any_true (v128.or (local.get $low) (local.get $high)))
        (then
          (return
            (i32.add
              (local.get $at)
              (i32.ctz
                (i32.or (i8x16.bitmask (local.get $low)) (i32.shl (i8x16.bitmask (local.get $high)) (i32.const 16))))))))
      (local.set $at (i32.add (local.get $at) (i32.const 32)))
      (br_if $further (i32.le_s (local.get $at) (local.get $last))))
    (local.get $at)))
