//! What a routine may call, beside other routines, operators and the operations of its field.
//!
//! `#[c]` gives the name in C, where `@` is the field's prefix and `$` that of the lanes at hand.
//! Without it, that is the field's prefix and then the name here.

/// Returns 1 for zero and else 0, without a branch.
#[c = "@_is_zero"]
fn __zero_bit(self) -> u8;
/// Returns `other` if `bit` is 1 and `self` if it is 0, without a branch.
fn __select(self, other: Self, bit: u8) -> Self;
/// All ones for 1 and zero for 0, made so that a compiler cannot turn its use into a branch.
#[c = "@__mask"]
fn mask(bit: u64) -> u64;
/// Returns `other` if `mask` is all ones, and `self` if it is zero.
fn __blend(self, other: Self, mask: u64) -> Self;
/// Returns the one whose encoding is the lesser, without a branch. It is for odd p.
fn __lesser(self, other: Self) -> Self;
/// `self` if `bit` is 1. In C the result is the bit, and a missing value is zero.
fn __some_if(self, bit: u8) -> Option<Self>;
/// Inverts each value by one pass, if this CPU has such a pass and that pays.
fn __inv_by_pass(values: &mut [Self]) -> bool;
/// Panics unless the lengths are equal. C has one `count` for all slices, and so no check.
fn check_lengths(first: usize, second: usize);
#[c = "@__copy_from_slice"]
fn copy_from_slice(to: &mut [Self], from: &[Self]);
/// A word of an element as it is stored, or for odd p a coordinate.
fn __word(self, index: usize) -> u64;
/// The element whose words, or coordinates, start this slice.
fn __from_words(words: &[u64]) -> Self;

/// `at + step`, which a compiler for a small CPU cannot turn into a product.
#[c = "gfsmith2_after"]
fn after(at: usize, step: usize) -> usize;
/// Sets each mark to one where its value is zero, and else to zero.
#[c = "@_along_zeros"]
fn __mark_zeros(marks: &mut [Self], values: &[Self]);
/// The passes of a packed type, on the memory of whole blocks.
#[c = "@_grouped_packed_zeros"]
fn __mark_packed_zeros(marks: &mut [Self], values: &[Self]);
#[c = "@_grouped_packed_mul"]
fn __packed_products(out: &mut [Self], a: &[Self], b: &[Self]);
#[c = "@_grouped_packed_pack"]
fn __pack_into(blocks: &mut [Self], values: &[Self]);
#[c = "@_grouped_packed_unpack"]
fn __unpack_into(values: &mut [Self], blocks: &[Self]);
/// Sets `out` to the product of two matrices, or adds that to it, by the driver for matrices.
fn __scale_rows(
    out: &mut [Self],
    a: &[Self],
    b: &[Self],
    rows: usize,
    inner: usize,
    columns: usize,
    adds: bool,
);

fn add_assign_slice(acc: &mut [Self], b: &[Self]);
fn mul_slices(out: &mut [Self], a: &[Self], b: &[Self]);
fn scale_slice(values: &mut [Self], scalar: Self);
fn mul_add_slice(acc: &mut [Self], src: &[Self], scalar: Self);
fn dot(a: &[Self], b: &[Self]) -> Self;

/// A product of integers that does not overflow.
#[c = "gfsmith2_times"]
fn times(a: u64, b: u64) -> u64;
/// A product that does not overflow, by a factor that is no secret.
#[c = "gfsmith2_scaled"]
fn scaled(a: u64, factor: u64) -> u64;
/// The remainder by p of a value below 2^31.
#[c = "@_mod_short"]
fn short(x: u64) -> u64;
/// The remainder by p of a value below 2^63.
#[c = "@_mod_long"]
fn long(x: u64) -> u64;
/// The remainder by p of any value.
#[c = "@_mod_full"]
fn full(x: u64) -> u64;

/// All ones if this bit of a word is set, and else zero.
#[c = "gfsmith2_bit32"]
fn bit(word: u32, index: u32) -> u32;
/// The product of a factor and some lone bits, which are far enough apart that nothing carries.
#[c = "gfsmith2_short32"]
fn spread(bits: u32, factor: u32) -> u32;
/// Turns each lone bit into a run of this many.
#[c = "gfsmith2_fill32"]
fn fill(bits: u32, run: u32) -> u32;
/// The word, whose making a compiler cannot see.
#[c = "gfsmith2_hide32"]
fn hide(word: u32) -> u32;
/// The word, which a compiler must have before it goes on.
#[c = "gfsmith2_keep32"]
fn keep(word: u32) -> u32;
/// The word that these elements fill in memory.
#[c = "gfsmith2_bundle"]
fn bundle(values: &[Self]) -> u32;
#[c = "gfsmith2_set_bundle"]
fn set_bundle(values: &mut [Self], bundle: u32);
/// The place of the top bit of a word that is not zero.
#[c = "gfsmith2_top_bit"]
fn ilog2(word: u64) -> u32;

#[c = "$_make"]
fn lane(low: u64, high: u64) -> B::Lane;
/// Lane `index` of some words.
#[c = "$_load"]
fn lane_at(words: &[u64], index: usize) -> B::Lane;
/// The low or the high word of a lane.
#[c = "gfsmith2_word_of"]
fn word_of(lane: B::Lane, index: usize) -> u64;
#[c = "$_shl"]
fn shl(lane: B::Lane, bits: u32) -> B::Lane;
#[c = "$_shr"]
fn shr(lane: B::Lane, bits: u32) -> B::Lane;
#[c = "$_pack_hl"]
fn pack_hl(high_of: B::Lane, low_of: B::Lane) -> B::Lane;
