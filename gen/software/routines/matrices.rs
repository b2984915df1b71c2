//! A matrix times slices, for a field whose passes have no driver for that.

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
