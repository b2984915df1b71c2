#[gfsmith::field(modulus = "x^20 + x^7 + x^3 + x^2 + 1")]
#[derive(Clone, Debug)]
pub struct F;

// None of these uses adds an error of its own.
impl F {
    fn double(self) -> Self {
        self + self
    }
}

fn generic<T: gfsmith::Field>(a: T) -> T {
    a.square()
}

fn main() {
    let a: F = "0x1".parse().unwrap();
    println!("{}", generic(a * F::ONE + F::new(2)).double().inv().unwrap());
}
