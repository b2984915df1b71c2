//! The multiply-accumulate of erasure-coding libraries. Like ours, each is given the scalar, and
//! ISA-L's time includes its 32-byte table.

use std::ffi::{c_int, c_void};

use crate::{Elements, Group, Kind::Peer, Work::MulAdd};

type Region = unsafe extern "C" fn(*mut Complete, *const u16, *mut u16, u32, c_int, c_int);

/// gf-complete's `gf_t`.
#[repr(C)]
struct Complete {
    before: [*mut c_void; 3],
    multiply_region: Option<Region>,
    after: [*mut c_void; 2],
}

unsafe extern "C" {
    fn gf_vect_mul_init(scalar: u8, table: *mut u8);
    fn gf_vect_mad(
        length: c_int,
        count: c_int,
        index: c_int,
        table: *const u8,
        src: *const u8,
        dest: *mut u8,
    );
    fn gf_init_easy(field: *mut Complete, degree: c_int) -> c_int;
}

/// Adds the erasure-coding libraries for the modulus 0x11d.
pub fn add_bytes(group: &mut Group) {
    let bytes = |name| Elements::new(Peer, name, |words| words[0] as u8);
    group.add(&bytes("reed-solomon-erasure"), MulAdd, |c, a, b| {
        reed_solomon_erasure::galois_8::mul_slice_xor(a[0], b, c);
    });
    group.add(&bytes("ISA-L"), MulAdd, |c, a, b| {
        let mut table = [0; 32];
        // SAFETY: the table has its 32 bytes, and the arrays are equally long.
        unsafe {
            gf_vect_mul_init(a[0], table.as_mut_ptr());
            gf_vect_mad(c.len() as c_int, 1, 0, table.as_ptr(), b.as_ptr(), c.as_mut_ptr());
        }
        // It leaves the upper halves of the registers in use, which would slow the next case.
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx") {
            // SAFETY: the CPU has AVX, as was just checked.
            unsafe { std::arch::x86_64::_mm256_zeroupper() };
        }
    });
}

/// Adds the erasure-coding library for the modulus 0x1100b.
pub fn add_shorts(group: &mut Group) {
    let null = std::ptr::null_mut();
    let field = Box::into_raw(Box::new(Complete {
        before: [null; 3],
        multiply_region: None,
        after: [null; 2],
    }));
    // SAFETY: the struct has the layout of `gf_t`, and lives as long as the process.
    let region = unsafe { (gf_init_easy(field, 16) == 1).then(|| (*field).multiply_region) };
    let region = region.flatten().expect("gf-complete has GF(2^16)");
    group.add(
        &Elements::new(Peer, "gf-complete", |words| words[0] as u16),
        MulAdd,
        move |c, a, b| {
            // SAFETY: the field is set up, and the arrays are equally long and equally aligned.
            unsafe {
                region(field, b.as_ptr(), c.as_mut_ptr(), a[0].into(), 2 * c.len() as c_int, 1)
            }
        },
    );
}
