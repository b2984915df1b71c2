//! Erasure codes with 10 data shards and 4 of parity. A peer's tables are made beforehand.

use std::ffi::c_int;

use gfsmith::Field;
use reed_solomon_simd::ReedSolomonEncoder;
use reed_solomon_simd::engine::CANTOR_BASIS;

use super::{Race, mapped, race, values};

#[gfsmith::field(preset = "reed-solomon")]
struct Byte;
#[gfsmith::field(preset = "reed-solomon", target = "x86-64-avx2")]
struct ByteAvx2;
#[gfsmith::field(modulus = 0x1002d)]
struct Short;
#[gfsmith::field(modulus = 0x1002d, target = "x86-64-avx2")]
struct ShortAvx2;

const DATA: usize = 10;
const PARITY: usize = 4;

type Parity<F> = [&'static mut [F]; PARITY];
type Prepare = unsafe extern "C" fn(c_int, c_int, *const u8, *mut u8);
type Encode =
    unsafe extern "C" fn(c_int, c_int, c_int, *const u8, *const *const u8, *const *mut u8);

/// A function of whichever ISA-L is loaded, if that has it.
fn symbol(name: &std::ffi::CStr) -> Option<*mut libc::c_void> {
    // SAFETY: the name ends with a NUL.
    Some(unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) }).filter(|at| !at.is_null())
}

unsafe extern "C" {
    fn ec_init_tables(inputs: c_int, outputs: c_int, matrix: *const u8, tables: *mut u8);
    fn ec_encode_data(
        length: c_int,
        inputs: c_int,
        outputs: c_int,
        tables: *const u8,
        data: *const *const u8,
        parity: *const *mut u8,
    );
}

/// The parity, and how to make it.
fn ours<F: Field>(
    matrix: &'static [F],
    data: [&'static [F]; DATA],
) -> (Parity<F>, impl Fn(&mut Parity<F>)) {
    let parity = [0; PARITY].map(|seed| values(data[0].len(), seed));
    (parity, move |parity: &mut Parity<F>| F::mul_matrix_slices(parity, matrix, &data))
}

fn bytes<F: Field>(length: usize, label: &str, prepare: Prepare, encode: Encode) -> Race {
    let (byte, matrix) = (|a: F| a.to_le_bytes().as_ref()[0], &*values::<F>(DATA * PARITY, 99));
    let data: [&[F]; DATA] = std::array::from_fn(|i| &*values(length, i as u64));
    let (mut tables, inputs) =
        (vec![0; 32 * DATA * PARITY], data.map(|shard| mapped(shard, byte).as_ptr()));
    // SAFETY: the matrix has its entries, and the tables have 32 bytes for each.
    unsafe {
        prepare(DATA as c_int, PARITY as c_int, mapped(matrix, byte).as_ptr(), tables.as_mut_ptr())
    };
    let theirs = move |parity: &mut [&mut [u8]; PARITY]| {
        let outputs = parity.each_mut().map(|shard| shard.as_mut_ptr());
        // SAFETY: every shard has this length, and lives as long as the process.
        unsafe {
            encode(
                length as c_int,
                DATA as c_int,
                PARITY as c_int,
                tables.as_ptr(),
                inputs.as_ptr(),
                outputs.as_ptr(),
            )
        };
    };
    let parity = [(); PARITY].map(|()| mapped(data[0], byte));
    race(
        format!("10+4 over 2^8, {length} bytes{label}"),
        "ISA-L",
        ours(matrix, data),
        (parity, theirs),
        |a, b| a.iter().zip(b).all(|(a, b)| mapped(a, byte) == *b),
    )
}

/// reed-solomon-simd keeps 32 low bytes and then 32 high ones, in a Cantor basis.
fn read_shorts<F: Field>(shard: &[u8]) -> &'static mut [F] {
    let element = |i: usize| {
        let bits = u16::from_le_bytes([0, 32].map(|half| shard[i / 32 * 64 + half + i % 32]));
        let value = (0..16).fold(0, |sum, k| sum ^ ((bits >> k & 1) * CANTOR_BASIS[k]));
        F::from_hex(&format!("{value:x}"))
    };
    mapped(&Vec::from_iter(0..shard.len() / 2), element)
}

fn shorts<F: Field>(label: &str) -> Race {
    const LENGTH: usize = 64 << 10;
    let column = |j: usize| {
        let unit = |i: usize| [vec![u8::from(i == j)], vec![0; 63]].concat();
        reed_solomon_simd::encode(DATA, PARITY, (0..DATA).map(unit)).unwrap()
    };
    let matrix = mapped(&Vec::from_iter(0..DATA * PARITY), |i| {
        read_shorts::<F>(&column(i % DATA)[i / DATA])[0]
    });
    let data: [&[u8]; DATA] =
        std::array::from_fn(|i| &*mapped(values::<Byte>(LENGTH, i as u64), Byte::get));
    let mut encoder = ReedSolomonEncoder::new(DATA, PARITY, LENGTH).unwrap();
    // Only the first run copies its results out.
    let theirs = move |first: &mut Vec<Vec<u8>>| {
        data.iter().for_each(|shard| encoder.add_original_shard(shard).unwrap());
        let result = encoder.encode().unwrap();
        first.extend(result.recovery_iter().skip(first.len()).map(<[u8]>::to_vec));
    };
    let ours = ours(matrix, data.map(|shard| &*read_shorts::<F>(shard)));
    race(
        format!("10+4 over 2^16, {LENGTH} bytes{label}"),
        "reed-solomon-simd",
        ours,
        (Vec::new(), theirs),
        |a, b| (0..PARITY).all(|i| a[i] == read_shorts::<F>(&b[i])),
    )
}

pub fn races() -> Vec<Race> {
    const LENGTHS: [usize; 4] = [1280, 16 << 10, 64 << 10, 1 << 20];
    const AVX2: &str = ", AVX2 alone";
    let mut all =
        Vec::from(LENGTHS.map(|length| bytes::<Byte>(length, "", ec_init_tables, ec_encode_data)));
    let has_avx2 =
        ["avx2", "avx512", "vpclmulqdq"].iter().any(|name| gfsmith::backend().ends_with(name));
    if let (true, Some(prepare), Some(encode)) =
        (has_avx2, symbol(c"ec_init_tables_base"), symbol(c"ec_encode_data_avx2"))
    {
        // SAFETY: these have the types of the functions that choose them.
        let (prepare, encode) = unsafe {
            (
                std::mem::transmute::<*mut libc::c_void, Prepare>(prepare),
                std::mem::transmute::<*mut libc::c_void, Encode>(encode),
            )
        };
        all.extend(LENGTHS.map(|length| bytes::<ByteAvx2>(length, AVX2, prepare, encode)));
    }
    all.extend([shorts::<Short>(""), shorts::<ShortAvx2>(AVX2)]);
    all
}
