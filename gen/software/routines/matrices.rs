//! Matrices. Where a field's passes have a driver for them, the flag `driven_matrix` is set.
//!
//! A small CPU may have no multiplier, so the start of each row is found from that of the last.

/// Sets `outputs[i]` to the sum of `matrix[i * inputs.len() + j] * inputs[j]`, or adds that to it.
/// Each slice has `count` elements.
#[when(slices, plain_matrix)]
fn __apply_scalings(
    outputs: &mut [&mut [Self]],
    matrix: &[Self],
    inputs: &[&[Self]],
    count: usize,
    adds: bool,
) {
    // A stretch of every slice stays in the cache while all its products are made.
    for start in (0..count).step_by(STRETCH) {
        let end = count.min(start + STRETCH);
        let mut entry = 0;
        for i in 0..outputs.len() {
            if !adds {
                for k in start..end {
                    outputs[i][k] = Self::ZERO;
                }
            }
            for j in 0..inputs.len() {
                let output = &mut outputs[i][start..end];
                Self::mul_add_slice(output, &inputs[j][start..end], matrix[entry]);
                entry += 1;
            }
        }
    }
}

#[test]
#[when(slices, plain_matrix)]
fn each_output_is_a_row_times_the_inputs(
    outputs: &mut [&mut [Self]],
    inputs: &[&[Self]],
    count: usize,
    c: Self,
) {
    let (first, second) = (inputs[0], inputs[1]);
    let mut matrix = [c; 4];
    matrix[1] = Self::ONE;
    Self::__apply_scalings(outputs, &matrix, inputs, count, false);
    Self::__apply_scalings(outputs, &matrix, inputs, count, true);
    for k in 0..count {
        let once = c * first[k] + second[k];
        assert!(outputs[0][k] == once + once);
        assert!(outputs[1][k] == (c + c) * (first[k] + second[k]));
    }
}

/// Adds the product of two matrices to `out`. A column of b is gathered, so that each sum is one dot product.
#[when(slices)]
fn __product_by_dots(
    out: &mut [Self],
    a: &[Self],
    b: &[Self],
    rows: usize,
    inner: usize,
    columns: usize,
) {
    let mut gathered = [Self::UNSET; FACTORS];
    for column in 0..columns {
        let mut from = column;
        for start in (0..inner).step_by(FACTORS) {
            let size = FACTORS.min(inner - start);
            for j in 0..size {
                gathered[j] = b[from];
                from = rt::after(from, columns);
            }
            let (mut at, mut to) = (start, column);
            for _ in 0..rows {
                out[to] += Self::dot(&a[at..at + size], &gathered[..size]);
                at = rt::after(at, inner);
                to = rt::after(to, columns);
            }
        }
    }
}

/// Sets `out` to the product of two matrices.
#[when(slices)]
fn __matrix_product(
    out: &mut [Self],
    a: &[Self],
    b: &[Self],
    rows: usize,
    inner: usize,
    columns: usize,
) {
    if columns == 1 {
        let mut at = 0;
        for i in 0..rows {
            out[i] = Self::dot(&a[at..at + inner], &b[..inner]);
            at = rt::after(at, inner);
        }
        return;
    }
    // Dot products gain where they are longer than the rows, by enough to pay for the gathering.
    let has_dots = rows > 1 && inner >> DOTS_FROM > columns;
    #[when(driven_matrix)]
    if !has_dots && columns > 0 {
        Self::__scale_rows(out, a, b, rows, inner, columns, false);
        return;
    }
    let mut end = 0;
    for _ in 0..rows {
        for k in end..end + columns {
            out[k] = Self::ZERO;
        }
        end = rt::after(end, columns);
    }
    #[when(plain_matrix)]
    if !has_dots {
        let mut entry = 0;
        let mut to = 0;
        while to < end {
            let mut from = 0;
            for _ in 0..inner {
                Self::mul_add_slice(&mut out[to..to + columns], &b[from..from + columns], a[entry]);
                from = rt::after(from, columns);
                entry += 1;
            }
            to = rt::after(to, columns);
        }
        return;
    }
    Self::__product_by_dots(out, a, b, rows, inner, columns);
}

/// out = a b, for matrices that lie row after row: a has `rows` rows of `inner`, and b has `inner` rows of `columns`. `out` overlaps neither.
#[when(slices, c, has_mul_matrices)]
pub fn __mul_matrices(
    out: &mut [Self],
    a: &[Self],
    b: &[Self],
    rows: usize,
    inner: usize,
    columns: usize,
) {
    Self::__matrix_product(out, a, b, rows, inner, columns);
}

/// Adds later rows to `row`, for as long as its entry in the column `pivot` is zero.
#[when(slices, inv)]
fn __find_pivot(row: &mut [Self], below: &[Self], rows: usize, columns: usize, pivot: usize) {
    let mut at = 0;
    #[when(plain_matrix)]
    for _ in 0..rows {
        let mask = rt::mask(row[pivot].__zero_bit() as u64);
        for k in pivot..columns {
            row[k] += Self::ZERO.__blend(below[at + k], mask);
        }
        at = rt::after(at, columns);
    }
    #[when(driven_matrix)]
    for start in (0..rows).step_by(FACTORS) {
        let (size, first) = (FACTORS.min(rows - start), at);
        let mut factors = [Self::UNSET; FACTORS];
        let mut is_zero = row[pivot].__zero_bit();
        for j in 0..size {
            factors[j] = Self::ZERO.__select(Self::ONE, is_zero);
            is_zero &= below[at + pivot].__zero_bit();
            at = rt::after(at, columns);
        }
        Self::__scale_rows(row, &factors, &below[first..], 1, size, columns, true);
    }
}

/// Makes the column `pivot` zero in some rows, by multiples of `row`. That has a one there, and zeros before it.
#[when(slices, inv)]
fn __clear_column(others: &mut [Self], row: &[Self], rows: usize, columns: usize, pivot: usize) {
    let mut at = 0;
    #[when(plain_matrix)]
    for _ in 0..rows {
        let factor = -others[at + pivot];
        Self::mul_add_slice(&mut others[at + pivot..at + columns], &row[pivot..columns], factor);
        at = rt::after(at, columns);
    }
    #[when(driven_matrix)]
    for start in (0..rows).step_by(FACTORS) {
        let (size, first) = (FACTORS.min(rows - start), at);
        let mut factors = [Self::UNSET; FACTORS];
        for j in 0..size {
            factors[j] = -others[at + pivot];
            at = rt::after(at, columns);
        }
        Self::__scale_rows(&mut others[first..], &factors, row, size, 1, columns, true);
    }
}

/// Gauss and Jordan's elimination, in which no row is exchanged, and so no branch depends on an entry.
#[when(slices, inv)]
fn __eliminate(matrix: &mut [Self], rows: usize, columns: usize) -> bool {
    let (mut is_singular, mut at) = (0u8, 0);
    for pivot in 0..rows {
        let (above, rest) = matrix.split_at_mut(at);
        let (row, below) = rest.split_at_mut(columns);
        Self::__find_pivot(row, below, rows - pivot - 1, columns, pivot);
        is_singular |= row[pivot].__zero_bit();
        let inverse = row[pivot].inv_or_zero();
        Self::scale_slice(&mut row[pivot..columns], inverse);
        Self::__clear_column(above, row, pivot, columns, pivot);
        Self::__clear_column(below, row, rows - pivot - 1, columns, pivot);
        at = rt::after(at, columns);
    }
    is_singular == 0
}

/// Makes the left square of a matrix the identity by operations on rows, and returns 1. Returns 0 if it cannot, or if there is no such square. Only that answer depends on the entries.
#[when(slices, inv, c, has_row_reduce)]
pub fn __row_reduce(matrix: &mut [Self], rows: usize, columns: usize) -> bool {
    rows <= columns && Self::__eliminate(matrix, rows, columns)
}

#[test]
#[when(slices)]
fn an_entry_of_a_product_is_a_row_times_a_column(out: &mut [Self], a: &[Self], b: &[Self]) {
    for columns in 0..4 {
        let (rows, inner) = (2, a.len() / 6);
        Self::__matrix_product(out, a, b, rows, inner, columns.min(inner));
        for at in 0..rows * columns.min(inner) {
            let (i, k) = (at / columns.min(inner), at % columns.min(inner));
            let mut sum = Self::ZERO;
            for j in 0..inner {
                sum += a[i * inner + j] * b[j * columns.min(inner) + k];
            }
            assert!(out[at] == sum);
        }
    }
}

#[test]
#[when(slices, inv)]
fn a_system_whose_first_pivots_are_zero_is_solved(a: Self, b: Self) {
    let mut matrix = [Self::ZERO; 12];
    for i in 0..3 {
        matrix[4 * i + 2 - i] = Self::ONE;
    }
    matrix[9] = a;
    matrix[7] = b;
    let mut singular = [a; 4];
    assert!(Self::__eliminate(&mut matrix, 3, 4) == true);
    assert!(matrix[3] == -a * b);
    assert!(matrix[7] == b);
    assert!(Self::__eliminate(&mut singular, 2, 2) == false);
}
