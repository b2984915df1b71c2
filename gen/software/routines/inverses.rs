//! Many inverses for the price of one, and three products each (Montgomery).
//!
//! `BLOCK` values share one inversion. A zero is counted as one, which is its own inverse, and is
//! then taken away again. So zeros stay zero, and take the same time.

/// Returns b if a is zero, and else zero.
#[when(if_zero)]
fn __if_zero(self, b: Self) -> Self {
    Self::ZERO.__select(b, self.__zero_bit())
}

/// Returns 1 for 0, and 0 for anything else.
#[when(slices, inv, no_quick_inverse)]
fn __one_if_zero(self) -> Self {
    Self::ZERO.__select(Self::ONE, self.__zero_bit())
}

/// Inverts each value by itself, where that takes no longer than three products.
#[when(slices, inv, quick_inverse)]
fn __inv_by_chain(values: &mut [Self]) {
    for i in 0..values.len() {
        values[i] = values[i].inv_or_zero();
    }
}

/// Inverts up to `CHAIN` values by a running product.
#[when(slices, inv, no_quick_inverse)]
fn __inv_by_chain(values: &mut [Self]) {
    if values.len() == 0 {
        return;
    }
    let mut before = [Self::UNSET; CHAIN];
    let first = values[0].__one_if_zero();
    let mut product = values[0] + first;
    for i in 1..values.len() {
        before[i] = product;
        product *= values[i] + values[i].__one_if_zero();
    }
    product = product.inv_or_zero();
    for i in (1..values.len()).rev() {
        let extra = values[i].__one_if_zero();
        let value = values[i] + extra;
        values[i] = product * before[i] - extra;
        product *= value;
    }
    values[0] = product - first;
}

/// Replaces each value by its inverse, at about three products each. Zeros stay zero.
#[when(slices, inv, plain)]
pub fn inv_slice(values: &mut [Self]) {
    for start in (0..values.len()).step_by(CHAIN) {
        let size = CHAIN.min(values.len() - start);
        Self::__inv_by_chain(&mut values[start..start + size]);
    }
}

/// Inverts values that are not zero. Unlike a running product, this works on whole slices.
#[when(slices, inv, passes)]
fn __inv_by_halves(values: &mut [Self], room: &mut [Self]) {
    let half = values.len() / 2;
    let rest = values.len() - half;
    if values.len() <= CHAIN {
        Self::__inv_by_chain(values);
        return;
    }
    // 1/a = b / (a b) and 1/b = a / (a b), for a in the first half and b in the second.
    let (a, b) = values.split_at_mut(half);
    let (products, spare) = room.split_at_mut(rest);
    products[rest - 1] = b[rest - 1];
    Self::mul_slices(&mut products[..half], a, &b[..half]);
    Self::__inv_by_halves(products, spare);
    Self::mul_slices(&mut spare[..half], &b[..half], &products[..half]);
    b[rest - 1] = products[rest - 1];
    Self::mul_slices(&mut b[..half], a, &products[..half]);
    a.copy_from_slice(&spare[..half]);
}

/// Inverts one block of values. `extra` and `room` are at least as long.
#[when(slices, inv, passes)]
fn __inv_block(block: &mut [Self], extra: &mut [Self], room: &mut [Self]) {
    let size = block.len();
    Self::__mark_zeros(&mut extra[..size], block);
    Self::add_assign_slice(block, &extra[..size]);
    Self::__inv_by_halves(block, room);
    #[when(odd)]
    Self::mul_add_slice(block, &extra[..size], -Self::ONE);
    #[when(binary)]
    Self::add_assign_slice(block, &extra[..size]);
}

/// Replaces each value by its inverse, at about three products each. Zeros stay zero.
#[when(slices, inv, passes)]
pub fn inv_slice(values: &mut [Self]) {
    #[when(inverts_by_pass)]
    if Self::__inv_by_pass(values) {
        return;
    }
    if values.len() <= CHAIN {
        Self::__inv_by_chain(values);
        return;
    }
    // Rust fills its arrays, so a short slice gets short ones.
    #[when(long_block)]
    if values.len() <= BLOCK / 8 {
        let mut marks = [Self::UNSET; BLOCK / 8];
        let mut products = [Self::UNSET; BLOCK / 8];
        Self::__inv_block(values, &mut marks, &mut products);
        return;
    }
    let mut extra = [Self::UNSET; BLOCK];
    let mut room = [Self::UNSET; BLOCK];
    for start in (0..values.len()).step_by(BLOCK) {
        let size = BLOCK.min(values.len() - start);
        Self::__inv_block(&mut values[start..start + size], &mut extra, &mut room);
    }
}

#[test]
#[when(slices, inv)]
fn a_value_times_its_inverse_is_one_and_zero_stays(inverses: &mut [Self], values: &[Self]) {
    inverses.copy_from_slice(values);
    Self::inv_slice(inverses);
    for i in 0..values.len() {
        assert!(values[i] * inverses[i] == Self::ONE.__select(Self::ZERO, values[i].__zero_bit()));
        assert!(inverses[i].__zero_bit() == values[i].__zero_bit());
    }
}
