//! The arguments of a product of matrices, and the checks of their sizes.

use super::stream::check_lengths;

/// The length of the slices of a product by a matrix.
#[track_caller]
#[inline]
pub fn check_shape<T, E>(outputs: &[&mut [T]], matrix: &[E], inputs: &[&[T]]) -> usize {
    let (rows, columns, entries) = (outputs.len(), inputs.len(), matrix.len());
    assert!(
        rows.checked_mul(columns) == Some(entries),
        "the matrix has {entries} entries, but there are {rows} outputs and {columns} inputs"
    );
    let mut lengths =
        outputs.iter().map(|slice| slice.len()).chain(inputs.iter().map(|slice| slice.len()));
    let count = lengths.next().unwrap_or(0);
    for length in lengths {
        check_lengths(count, length);
    }
    count
}

/// The rows and the columns of a product, from the entries of its three matrices. With no inner
/// dimension, any shape is all zeros, and it counts as one row.
#[track_caller]
#[inline]
pub fn product_shape([out, a, b]: [usize; 3], inner: usize) -> [usize; 2] {
    assert!(
        a.is_multiple_of(inner) && b.is_multiple_of(inner),
        "matrices of {a} and {b} entries cannot have the inner dimension {inner}"
    );
    let [rows, columns] = a.checked_div(inner).map_or([1, out], |rows| [rows, b / inner]);
    assert!(
        rows.checked_mul(columns) == Some(out),
        "the product has {rows} rows of {columns}, but the output has {out} entries"
    );
    [rows, columns]
}

/// The columns of a matrix that has a square on its left.
#[track_caller]
#[inline]
pub fn system_columns(entries: usize, rows: usize) -> usize {
    assert!(entries.is_multiple_of(rows), "{entries} entries are no matrix of {rows} rows");
    let columns = entries.checked_div(rows).unwrap_or(0);
    assert!(columns >= rows, "a matrix of {rows} rows needs as many columns, and has {columns}");
    columns
}

/// `at + step`.
#[inline(always)]
pub fn after(at: usize, step: usize) -> usize {
    at + step
}

/// The rows of a product and of its second factor.
enum Rows<'a, 'b, T> {
    Listed(&'a mut [&'b mut [T]], &'a [&'a [T]]),
    Flat(&'a mut [T], &'a [T]),
}

/// Sets `rows` outputs to a matrix times `inner` inputs, or `adds` that. Each has `count` elements.
pub struct Matrices<'a, 'b, T> {
    slices: Rows<'a, 'b, T>,
    pub(crate) matrix: &'a [T],
    pub(crate) rows: usize,
    pub(crate) inner: usize,
    pub(crate) count: usize,
    pub(crate) adds: bool,
}

impl<'a, 'b, T> Matrices<'a, 'b, T> {
    /// Each output and input is a slice of its own.
    #[track_caller]
    #[inline(always)]
    pub fn listed(
        outputs: &'a mut [&'b mut [T]],
        matrix: &'a [T],
        inputs: &'a [&'a [T]],
        adds: bool,
    ) -> Self {
        let (count, rows, inner) =
            (check_shape(outputs, matrix, inputs), outputs.len(), inputs.len());
        Self { slices: Rows::Listed(outputs, inputs), matrix, rows, inner, count, adds }
    }

    /// The outputs follow one another, and so do the inputs.
    #[inline(always)]
    pub fn flat(
        out: &'a mut [T],
        [matrix, b]: [&'a [T]; 2],
        [rows, inner, count]: [usize; 3],
        adds: bool,
    ) -> Self {
        let fits = |slice: &[T], rows: usize| {
            rows.checked_mul(count).is_some_and(|all| all <= slice.len())
        };
        assert!(fits(out, rows) && fits(b, inner));
        Self { slices: Rows::Flat(out, b), matrix, rows, inner, count, adds }
    }

    /// Where `R` outputs start, from the `first` on. Each has `count` elements that can be written.
    #[inline(always)]
    pub(crate) fn outputs<const R: usize>(&mut self, first: usize) -> [*mut T; R] {
        assert!(first + R <= self.rows);
        match &mut self.slices {
            Rows::Listed(outputs, _) => core::array::from_fn(|r| outputs[first + r].as_mut_ptr()),
            Rows::Flat(out, _) => {
                let start = out.as_mut_ptr();
                core::array::from_fn(|r| start.wrapping_add((first + r) * self.count))
            }
        }
    }

    /// An input's `count` elements, and any that can be read after those.
    #[inline(always)]
    pub(crate) fn input(&self, index: usize) -> &'a [T] {
        assert!(index < self.inner);
        match self.slices {
            Rows::Listed(_, inputs) => inputs[index],
            Rows::Flat(_, b) => &b[index * self.count..],
        }
    }
}
