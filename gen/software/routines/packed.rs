//! The batch inverse of a packed type. Each slice here is the memory of whole blocks of `LANES` elements, so
//! only sums and the packed passes may work on it.

/// Inverts blocks that have no zero. It halves them until one is left, and inverts the elements of that.
#[when(packing)]
fn __packed_inv_by_halves(values: &mut [Self], room: &mut [Self]) {
    let half = values.len() / (2 * LANES) * LANES;
    let rest = values.len() - half;
    let (products, spare) = room.split_at_mut(rest);
    if half == 0 {
        Self::__unpack_into(products, values);
        Self::inv_slice(products);
        Self::__pack_into(values, products);
        return;
    }
    let (a, b) = values.split_at_mut(half);
    products[half..rest].copy_from_slice(&b[half..rest]);
    Self::__packed_products(&mut products[..half], a, &b[..half]);
    Self::__packed_inv_by_halves(products, spare);
    Self::__packed_products(&mut spare[..half], &b[..half], &products[..half]);
    b[half..rest].copy_from_slice(&products[half..rest]);
    Self::__packed_products(&mut b[..half], a, &products[..half]);
    a.copy_from_slice(&spare[..half]);
}

/// Inverts each element of some blocks. Zeros stay zero.
#[when(packing)]
fn __packed_inv_slice(values: &mut [Self]) {
    if values.len() == LANES {
        let mut elements = [Self::UNSET; LANES];
        Self::__packed_inv_by_halves(values, &mut elements);
        return;
    }
    let mut extra = [Self::UNSET; PACKED_BLOCK];
    let mut room = [Self::UNSET; PACKED_BLOCK + 4 * LANES];
    for start in (0..values.len()).step_by(PACKED_BLOCK) {
        let size = PACKED_BLOCK.min(values.len() - start);
        let blocks = &mut values[start..start + size];
        Self::__mark_packed_zeros(&mut extra[..size], blocks);
        Self::add_assign_slice(blocks, &extra[..size]);
        Self::__packed_inv_by_halves(blocks, &mut room);
        Self::add_assign_slice(blocks, &extra[..size]);
    }
}

#[test]
#[when(packing)]
fn any_number_of_blocks_has_the_inverses_of_its_elements(a: Self) {
    let mut values = [a; PACKED_BLOCK + LANES];
    for count in (LANES..PACKED_BLOCK + 2 * LANES).step_by(PACKED_BLOCK / 2) {
        for i in 0..count {
            values[i] = if i % 3 == 1 { Self::ZERO } else { a };
        }
        Self::__packed_inv_slice(&mut values[..count]);
        assert!(values[count - 1] * values[count - 1] * a == values[count - 1]);
        assert!(values[0] == a.inv_or_zero());
        assert!(values[1] == Self::ZERO);
    }
}
