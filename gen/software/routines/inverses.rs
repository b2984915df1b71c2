//! Many inverses for the price of one, and three products each (Montgomery).
//!
//! `BLOCK` values share one inversion. A zero is counted as one, which is its own inverse, and is
//! then taken away again. So zeros stay zero, and take the same time.

/// Returns 1 for 0, and 0 for anything else.
#[when(slices, inv)]
fn __one_if_zero(self) -> Self {
    Self::ZERO.__select(Self::ONE, self.__zero_bit())
}

/// Replaces each value by its inverse, at about three products each. Zeros stay zero.
#[when(slices, inv, plain)]
pub fn inv_slice(values: &mut [Self]) {
    let mut before = [Self::UNSET; BLOCK];
    for start in (0..values.len()).step_by(BLOCK) {
        let size = BLOCK.min(values.len() - start);
        let block = &mut values[start..start + size];
        let mut product = Self::ONE;
        for i in 0..size {
            before[i] = product;
            product *= block[i] + block[i].__one_if_zero();
        }
        product = product.inv_or_zero();
        for i in (0..size).rev() {
            let extra = block[i].__one_if_zero();
            let value = block[i] + extra;
            block[i] = product * before[i] - extra;
            product *= value;
        }
    }
}

/// Inverts values that are not zero. Unlike a running product, this works on whole slices.
#[when(slices, inv, passes)]
fn __inv_by_halves(values: &mut [Self], room: &mut [Self]) {
    let half = values.len() / 2;
    let rest = values.len() - half;
    if half == 0 {
        values[0] = values[0].inv_or_zero();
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

/// Replaces each value by its inverse, at about three products each. Zeros stay zero.
#[when(slices, inv, passes)]
pub fn inv_slice(values: &mut [Self]) {
    #[when(inverts_by_pass)]
    if Self::__inv_by_pass(values) {
        return;
    }
    let mut extra = [Self::UNSET; BLOCK];
    let mut room = [Self::UNSET; BLOCK];
    for start in (0..values.len()).step_by(BLOCK) {
        let size = BLOCK.min(values.len() - start);
        let block = &mut values[start..start + size];
        for i in 0..size {
            extra[i] = block[i].__one_if_zero();
        }
        Self::add_assign_slice(block, &extra[..size]);
        Self::__inv_by_halves(block, &mut room);
        Self::add_assign_slice(block, &extra[..size]);
    }
}

#[test]
#[when(slices, inv)]
fn a_value_times_its_inverse_is_one_and_zero_stays(inverses: &mut [Self], values: &[Self]) {
    inverses.copy_from_slice(values);
    Self::inv_slice(inverses);
    for i in 0..values.len() {
        assert!(values[i] * inverses[i] + values[i].__one_if_zero() == Self::ONE);
        assert!(inverses[i].__zero_bit() == values[i].__zero_bit());
    }
}
