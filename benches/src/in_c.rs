//! The C output, through the loops of `loops.c`.

use std::ffi::c_int;

use gfsmith::Field;

use crate::Work::{Dot, InvSlice, Inverse, Latency, MulAdd, MulSlices, Throughput, WithinAvx2};
use crate::{Elements, Group, Kind, element};

type Loops = unsafe extern "C" fn(c_int, *mut u8, *const u8, *const u8, usize);

impl Group {
    #[allow(dead_code, reason = "a choice of fields may have none in C")]
    pub(crate) fn in_c<F: Field>(mut self, compiler: &'static str, loops: Loops) -> Self {
        for work in [Latency, Throughput, WithinAvx2, Inverse, MulSlices, Dot, MulAdd, InvSlice] {
            self.add(&Elements::new(Kind::C, compiler, element::<F>), work, move |c, a, b| {
                let (count, c) = (c.len(), c.as_mut_ptr().cast());
                // SAFETY: the arrays are equally long, the C type has the Rust type's layout, and
                // `add` runs only what the CPU has.
                unsafe { loops(work as c_int, c, a.as_ptr().cast(), b.as_ptr().cast(), count) }
            });
        }
        self
    }
}
