//! Square roots in odd characteristic, with no branch on the element.
//!
//! The group's order is 2^`TWOS` t, for an odd t. `HALF_T` holds the bytes of (t - 1) / 2.

/// Returns the lesser square root of a, if a has one, by Tonelli and Shanks.
#[when(roots)]
fn __root(self) -> Self {
    let power = self.pow_le_bytes(&HALF_T);
    // Throughout, root^2 = a error. Each round halves the order that the error can have.
    let mut root = self * power;
    let mut error = root * power;
    // This element has the order 2^TWOS.
    #[when(known_unity)]
    let mut unity = UNITY;
    #[when(unknown_unity)]
    let mut unity = NON_SQUARE.pow_le_bytes(&HALF_T).square() * NON_SQUARE;
    for order in (1..TWOS).rev() {
        let mut sign = error;
        for _ in 1..order {
            sign = sign.square();
        }
        let is_off = 1 - (sign - Self::ONE).__zero_bit();
        root = root.__select(root * unity, is_off);
        unity = unity.square();
        error = error.__select(error * unity, is_off);
    }
    root.__lesser(-root)
}

/// Returns the square root of a whose encoding is the lesser, if there is one.
#[when(roots)]
pub fn __checked_sqrt(self) -> Option<Self> {
    let root = self.__root();
    root.__some_if((root.square() - self).__zero_bit())
}

/// Returns the lesser z with z^2 + z = a, if there is one.
#[when(roots, rust)]
fn __solve_quadratic(self) -> Option<Self> {
    // The two are (r - 1) / 2, for each root r of 4a + 1.
    let twice = self + self;
    let root = (twice + twice + Self::ONE).__root();
    let first = (root - Self::ONE) * (Self::ONE + Self::ONE).inv_or_zero();
    first.__lesser(first - root).__some_if((first.square() + first - self).__zero_bit())
}

#[test]
#[when(roots)]
fn the_root_of_a_square_is_the_lesser_of_its_two(a: Self) {
    assert!(a.square().__root() == a.__lesser(-a));
}
