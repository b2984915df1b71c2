//! The conjugates of an element: its powers p^k.
//!
//! In a normal basis they are rotations. Another basis can change to a normal one and back. In an
//! extension of a normal basis each coefficient, of `SIZE` bits, rotates, and the extension's basis
//! gives way to its own conjugates, which a table has.

/// Returns `k` modulo the degree. A small CPU has no division.
#[when(frobenius)]
fn __below_degree(mut k: usize) -> usize {
    if k < DEGREE {
        return k;
    }
    let mut multiple = DEGREE;
    while multiple <= k / 2 {
        multiple *= 2;
    }
    while k >= DEGREE {
        if k >= multiple {
            k -= multiple;
        }
        multiple /= 2;
    }
    k
}

/// Returns a, with each coefficient rotated up by `k` places.
#[when(frobenius, rotates, one_word)]
fn __rotated(self, k: usize) -> Self {
    let raised = self.__word(0) << k;
    let lowered = self.__word(0) >> 1 >> (SIZE - 1 - k);
    #[when(whole)]
    let word = raised | lowered;
    #[when(twists)]
    let word = raised ^ ((raised ^ lowered) & LOW_BITS[k]);
    let words = [word << TOP_BITS >> TOP_BITS; 1];
    Self::__from_words(&words)
}

/// Returns a, with each coefficient rotated up by `k` places.
#[when(frobenius, rotates, many_words)]
fn __rotated(self, k: usize) -> Self {
    let mut padded = [0u64; 3 * WORDS + 1];
    for i in 0..WORDS {
        padded[WORDS + i] = self.__word(i);
    }
    let (up, down) = (64 * WORDS - k, 64 * WORDS + SIZE - k);
    let (below, above) = (&padded[up / 64..][..WORDS + 1], &padded[down / 64..][..WORDS + 1]);
    let mut words = [0u64; WORDS];
    for i in 0..WORDS {
        let raised = below[i] >> (up % 64) | below[i + 1] << 1 << (63 - up % 64);
        let lowered = above[i] >> (down % 64) | above[i + 1] << 1 << (63 - down % 64);
        #[when(whole)]
        words[i] = raised | lowered;
        #[when(twists)]
        words[i] = raised ^ ((raised ^ lowered) & LOW_BITS[k * WORDS + i]);
    }
    words[WORDS - 1] = words[WORDS - 1] << TOP_BITS >> TOP_BITS;
    Self::__from_words(&words)
}

/// Returns a, with its coordinates rotated up by `k` places.
#[when(frobenius, rotates, odd)]
fn __rotated(self, k: usize) -> Self {
    let mut words = [0u64; DEGREE];
    for i in 0..DEGREE {
        words[i] = self.__word(if i < k { i + DEGREE - k } else { i - k });
    }
    Self::__from_words(&words)
}

/// Returns a to the power p^`k`, by a rotation in a normal basis.
#[when(frobenius, rotates, whole)]
fn __far_conjugate(self, k: usize) -> Self {
    #[when(normal, lsb)]
    let power = self.__rotated(k);
    #[when(normal, msb)]
    let power = self.__rotated(DEGREE - k);
    #[when(via_normal)]
    let power = self.__to_normal().__rotated(k).__from_normal();
    power
}

/// Returns a to the power 2^`k`. Each digit of `k` has a rotation and a row of the table.
#[when(frobenius, rotates, twists)]
fn __far_conjugate(self, mut k: usize) -> Self {
    let mut power = self;
    let mut first = 0;
    while k > 0 {
        let row = first + k % RADIX;
        if row > first {
            power = power.__rotated(ROTATIONS[row] as usize).__twist_by_row(row);
        }
        k /= RADIX;
        first += RADIX;
    }
    power
}

/// Returns a to the power 2^`k`, in the basis that powers use, and with their long map.
#[when(frobenius, strides)]
fn __far_conjugate(self, mut k: usize) -> Self {
    let mut power = self;
    #[when(quick)]
    power = power.__to_quick();
    #[when(comb)]
    while k >= STRIDE {
        power = power.__quick_stride();
        k -= STRIDE;
    }
    while k > 0 {
        power = power.__quick_square();
        k -= 1;
    }
    #[when(quick)]
    power = power.__from_quick();
    power
}

/// Returns a to the power p^`k`, where p is the characteristic. The time depends on `k`.
#[when(frobenius)]
pub fn frobenius(self, k: usize) -> Self {
    let rounds = Self::__below_degree(k);
    #[when(far)]
    if rounds >= FAR {
        return self.__far_conjugate(rounds);
    }
    let mut power = self;
    for _ in 0..rounds {
        #[when(binary)]
        power = power.square();
        #[when(odd)]
        power = power.__conjugate();
    }
    power
}

#[test]
#[when(frobenius)]
fn conjugates_follow_one_another_and_repeat(a: Self, k: usize) {
    let mut power = a;
    for step in 0..DEGREE.min(300) {
        assert!(a.frobenius(step) == power);
        power = power.__conjugate();
    }
    assert!(a.frobenius(k + 1) == a.frobenius(k).__conjugate());
    assert!(a.frobenius(k * DEGREE) == a);
}
