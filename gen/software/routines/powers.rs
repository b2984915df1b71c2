//! Powers of an element.
//!
//! They are computed in the *quick basis*, which is the field's own unless the flag `quick` is set.
//! A digit of the exponent has `WINDOW` bits, and picks one of the `ENTRIES` of a table.

/// Returns one of the first four entries, by the masks of its index's two bits.
#[when(pow, tabled)]
fn __one_of_four(table: &[Self], low: u64, high: u64) -> Self {
    table[0].__blend(table[1], low).__blend(table[2].__blend(table[3], low), high)
}

/// Returns one of four entries. It reads them all, and has no branch.
#[when(pow, tabled, four)]
fn __lookup(table: &[Self], index: usize) -> Self {
    Self::__one_of_four(table, rt::mask((index & 1) as u64), rt::mask((index >> 1) as u64))
}

/// Returns one of 16 entries. It reads them all, and has no branch.
#[when(pow, tabled, sixteen)]
fn __lookup(table: &[Self], index: usize) -> Self {
    let (low, high) = (rt::mask((index & 1) as u64), rt::mask(((index >> 1) & 1) as u64));
    let mut quarters = [Self::UNSET; 4];
    for i in 0..4 {
        quarters[i] = Self::__one_of_four(&table[4 * i..], low, high);
    }
    let (third, fourth) = (rt::mask(((index >> 2) & 1) as u64), rt::mask((index >> 3) as u64));
    Self::__one_of_four(&quarters, third, fourth)
}

/// Sets each entry to the product of those whose indices are its index's bits.
#[when(pow, tabled)]
fn __fill_products(table: &mut [Self]) {
    table[0] = QUICK_ONE;
    let mut top = 2;
    while top < table.len() {
        for j in 1..top {
            table[top + j] = table[top].__quick_mul(table[j]);
        }
        top *= 2;
    }
}

/// Returns a power of a, with a square for each bit of the exponent and a product for each digit.
#[when(pow, tabled)]
fn __pow_by_windows(self, exponent: &[u8]) -> Self {
    let mut table = [Self::UNSET; ENTRIES];
    table[1] = self;
    for bit in 1..WINDOW {
        table[1 << bit] = table[1 << (bit - 1)].__quick_square();
    }
    Self::__fill_products(&mut table);
    let digits = exponent.len() * (8 / WINDOW);
    let mut power = table[0];
    for i in (0..digits).rev() {
        let digit =
            ((exponent[i / (8 / WINDOW)] as usize) >> (i % (8 / WINDOW) * WINDOW)) % ENTRIES;
        let entry = Self::__lookup(&table, digit);
        if i + 1 < digits {
            for _ in 0..WINDOW {
                power = power.__quick_square();
            }
            power = power.__quick_mul(entry);
        }
        if i + 1 == digits {
            power = entry;
        }
    }
    power
}

/// Returns a power of a by Lim and Lee's comb. The bits of a digit lie a quarter of an element apart, and
/// a linear map raises a that far, so a digit takes one square where a window takes four.
#[when(pow, comb)]
fn __pow_by_comb(self, exponent: &[u8]) -> Self {
    let mut table = [Self::UNSET; 16];
    table[1] = self;
    for tooth in 1..4 {
        table[1 << tooth] = table[1 << (tooth - 1)].__quick_stride();
    }
    Self::__fill_products(&mut table);
    let mut start = 0;
    while start + CHUNK < exponent.len() {
        start += CHUNK;
    }
    let mut power = table[0];
    loop {
        // The exponent goes by chunks as long as an element, from the top down.
        let size = CHUNK.min(exponent.len() - start);
        let columns = STRIDE.min(8 * size);
        let mut bytes = [0u8; CHUNK];
        for i in 0..size {
            bytes[i] = exponent[start + i];
        }
        let mut part = table[0];
        for column in (0..columns).rev() {
            let mut digit = 0;
            for tooth in 0..4 {
                let at = tooth * STRIDE + column;
                digit |= (((bytes[at / 8] as usize) >> (at % 8)) & 1) << tooth;
            }
            let entry = Self::__lookup(&table, digit);
            if column + 1 < columns {
                part = part.__quick_square().__quick_mul(entry);
            }
            if column + 1 == columns {
                part = entry;
            }
        }
        if start + size < exponent.len() {
            // As many squares as the degree change nothing, so only a chunk's further bits count.
            for _ in 0..SPARE_BITS {
                power = power.__quick_square();
            }
            part = part.__quick_mul(power);
        }
        power = part;
        if start == 0 {
            break;
        }
        start -= CHUNK;
    }
    power
}

/// Returns a to a power of any size, which is given least significant byte first. The time depends
/// on the length of `exponent` alone.
#[when(pow, tabled)]
pub fn pow_le_bytes(self, exponent: &[u8]) -> Self {
    let mut power = self;
    #[when(quick)]
    power = power.__to_quick();
    #[when(comb)]
    if exponent.len() >= COMB_FROM {
        power = power.__pow_by_comb(exponent);
    }
    #[when(comb)]
    if exponent.len() < COMB_FROM {
        power = power.__pow_by_windows(exponent);
    }
    #[when(no_comb)]
    power = power.__pow_by_windows(exponent);
    #[when(quick)]
    power = power.__from_quick();
    power
}

/// Returns a to a power of any size, which is given least significant byte first. The time depends
/// on the length of `exponent` alone.
#[when(pow, bitwise)]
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
#[when(pow, tabled)]
pub fn __pow_vartime(self, exponent: u64) -> Self {
    if exponent < 2 {
        return Self::ONE.__select(self, exponent as u8);
    }
    if exponent == 2 {
        return self.square();
    }
    let mut power = self;
    #[when(quick)]
    power = power.__to_quick();
    // A long exponent goes by windows of up to three bits, which start and end with a one.
    let width = if exponent >> 16 == 0 { 1usize } else { 3 };
    let mut odd_powers = [Self::UNSET; 4];
    odd_powers[0] = power;
    if width > 1 {
        let square = power.__quick_square();
        for i in 1..4 {
            odd_powers[i] = odd_powers[i - 1].__quick_mul(square);
        }
    }
    let mut rest = 0usize;
    while exponent >> rest > 1 {
        rest += 1;
    }
    while rest > 0 {
        let mut size = if (exponent >> (rest - 1)) & 1 == 0 { 1 } else { width.min(rest) };
        while size > 1 && (exponent >> (rest - size)) & 1 == 0 {
            size -= 1;
        }
        let window = ((exponent >> (rest - size)) - (exponent >> rest << size)) as usize;
        for _ in 0..size {
            power = power.__quick_square();
        }
        if window != 0 {
            power = power.__quick_mul(odd_powers[window / 2 % 4]);
        }
        rest -= size;
    }
    #[when(quick)]
    power = power.__from_quick();
    power
}

/// Returns a to the power `exponent`. The time depends on `exponent`, and never on a.
#[when(pow, bitwise)]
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
    for small in 0..9 {
        assert!(a.__pow_vartime(small as u64) == a.pow(small as u64));
    }
}

#[test]
#[when(pow)]
fn a_power_of_any_length_is_squares_and_products(a: Self, exponent: &[u8]) {
    let mut power = Self::ONE;
    for i in (0..8 * exponent.len()).rev() {
        power = power.square();
        if (exponent[i / 8] >> (i % 8)) & 1 == 1 {
            power *= a;
        }
    }
    assert!(a.pow_le_bytes(exponent) == power);
}

/// Returns a / b, and 0 if b is 0.
#[when(inv, c)]
pub fn div(self, b: Self) -> Self {
    self * b.inv_or_zero()
}
