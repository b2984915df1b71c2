//! Powers of an element, and its conjugates.

/// Returns a to a power of any size, which is given least significant byte first. The time depends
/// on the length of `exponent` alone.
#[when(pow)]
pub fn pow_le_bytes(self, exponent: &[u8]) -> Self {
    let mut power = Self::ONE;
    for i in (0..exponent.len()).rev() {
        for bit in (0..8).rev() {
            power = power.square();
            power = power.__select(power * self, exponent[i] >> bit & 1);
        }
    }
    power
}

/// Returns a to the power `exponent`. Anything to the power zero is one.
#[when(pow)]
pub fn pow(self, exponent: u64) -> Self {
    let mut bytes = [0u8; 8];
    for i in 0..8 {
        bytes[i] = (exponent >> (8 * i)) as u8;
    }
    self.pow_le_bytes(&bytes)
}

/// Returns a to the power `exponent`. The time depends on `exponent`, and never on a.
#[when(pow)]
pub fn __pow_vartime(self, exponent: u64) -> Self {
    if exponent == 0 {
        return Self::ONE;
    }
    let mut power = self;
    let mut bit = 1u64;
    while bit <= exponent >> 1 {
        bit <<= 1;
    }
    while bit > 1 {
        bit >>= 1;
        power = power.square();
        if exponent & bit != 0 {
            power *= self;
        }
    }
    power
}

#[test]
#[when(pow)]
fn each_power_is_the_last_one_times_the_base(a: Self, exponent: u64) {
    let half = exponent >> 1;
    assert!(a.pow(0) == Self::ONE);
    assert!(a.pow(half + 1) == a.pow(half) * a);
    assert!(a.pow(2 * half) == a.pow(half).square());
    assert!(a.__pow_vartime(exponent) == a.pow(exponent));
}

/// Returns `k` modulo the degree. A small CPU has no division.
#[when(frobenius)]
fn __below_degree(mut k: usize) -> usize {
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

/// Returns a to the power p^`k`, where p is the characteristic. The time depends on `k`.
#[when(frobenius)]
pub fn frobenius(self, k: usize) -> Self {
    let rounds = Self::__below_degree(k);
    let mut power = self;
    #[when(stepwise)]
    for _ in 0..rounds {
        #[when(binary)]
        power = power.square();
        #[when(odd)]
        power = power.__conjugate();
    }
    #[when(runs)]
    power = power.__square_by_runs(rounds);
    power
}

#[test]
#[when(frobenius)]
fn conjugates_follow_one_another_and_repeat(a: Self, k: usize) {
    assert!(a.frobenius(k + 1) == a.frobenius(k).__conjugate());
    assert!(a.frobenius(k * DEGREE) == a);
}

/// Returns a / b, and 0 if b is 0.
#[when(inv, c)]
pub fn div(self, b: Self) -> Self {
    self * b.inv_or_zero()
}
