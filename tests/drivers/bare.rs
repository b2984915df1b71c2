//! Every operation that takes constant time, on a CPU with no library. The fields and `run_all` are
//! appended to this text, and the input is that of `bare.c`.

#![no_std]
#![no_main]

use core::hint::black_box;

use gfsmith::Field;

#[cfg(target_arch = "arm")]
const CALLS: [usize; 3] = [3, 4, 1];
#[cfg(target_arch = "riscv32")]
const CALLS: [usize; 3] = [63, 64, 93];

/// Linux's `read`, `write` or `exit`, on the file of that number.
fn kernel(call: usize, bytes: &mut [u8]) {
    let (number, file, at, length) = (CALLS[call], call % 2, bytes.as_mut_ptr(), bytes.len());
    // SAFETY: the kernel touches only these bytes, and r7 is restored.
    unsafe {
        #[cfg(target_arch = "arm")]
        core::arch::asm!("push {{r7}}", "mov r7, r3", "svc 0", "pop {{r7}}", in("r3") number, inout("r0") file => _, in("r1") at, in("r2") length);
        #[cfg(target_arch = "riscv32")]
        core::arch::asm!("ecall", in("a7") number, inout("a0") file => _, in("a1") at, in("a2") length);
    }
}

fn run<F: Field>(input: &[u8]) {
    let [a, b] = [&input[1..], &input[600..]].map(|bytes| {
        let mut coords = F::ZERO.to_coords();
        for (coordinate, &byte) in coords.as_mut().iter_mut().zip(bytes) {
            let is_top = black_box(0u32.wrapping_sub(u32::from(byte >> 7)));
            *coordinate = u32::from(byte & 1) | is_top & (F::CHARACTERISTIC - 1);
        }
        F::from_coords(coords).unwrap_or(F::ZERO)
    });
    black_box([a + b, a - b, -a, a * b, a.square(), a.inv_or_zero(), a.frobenius(3)]);
    black_box((a.pow_le_bytes(&input[1..2]), F::reduce(a.mul_wide(b) + b.mul_wide(b))));
    black_box((a.trace(), a.is_zero(), a.to_le_bytes(), a.to_coords()));
    black_box((a == b, a.cmp(&b)));
    if F::CHARACTERISTIC == 2 {
        black_box(a.sqrt());
    }
    let (mut out, x) = ([a; 3], [a, b, a]);
    F::mul_assign_slice(&mut out, &x);
    F::mul_add_slice(&mut out, &x, b);
    F::inv_slice(&mut out);
    black_box(F::dot(&out, &x));
}

#[unsafe(no_mangle)]
extern "C" fn _start() {
    let mut input = [0; 1401];
    kernel(0, &mut input);
    run_all(&input);
    kernel(1, &mut [0; 4]);
    kernel(2, &mut []);
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {
        kernel(2, &mut []);
    }
}
