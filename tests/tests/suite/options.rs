//! The keys `constants`, `ops` and `storage`, and what works at compile time.

use std::process::Command;

use gfsmith::Field;
use gfsmith_gen::{Language, generate};
use gfsmith_tests::{c, run, spec, write};

#[gfsmith::field(preset = "aes", constants = { b = "0x83", Zed = 0 })]
struct Aes;

#[gfsmith::field(
    preset = "nist-233",
    constants(sparse = 0x6, dense = "0x1234567890abcdef1234567890abcdef1234567890abcdef")
)]
struct F233;

#[gfsmith::field(preset = "ghash")]
struct Ghash;

#[gfsmith::field(preset = "binius-128")]
struct Tower;

#[gfsmith::field(preset = "binius-128", storage = "working", constants = { c = "0xabcdef" })]
struct Working;

#[gfsmith::field(degree = 10, gaussian_type = 1, bit_order = "msb", storage = "working")]
struct SmallWorking;

#[gfsmith::field(degree = 6)]
struct F6;

#[gfsmith::field(degree = 1)]
struct F1;

#[gfsmith::field(degree = 64, ops = ["mul"])]
struct OnlyMul;

#[gfsmith::field(degree = 200, ops = [])]
struct OnlyAdd;

#[gfsmith::field(degree = 100, ops = ["dot"])]
struct OnlySlices;

// These would clash if the operations that `ops` leaves out were there.
impl OnlyMul {
    fn square(self) -> Self {
        self * self
    }
}

#[test]
fn each_constant_has_its_product() {
    assert_eq!((Aes::B, Aes::new(0x57).mul_b()), (Aes::new(0x83), Aes::new(0xc1)));
    assert_eq!([Aes::ZED, Aes::ONE.mul_zed(), Aes::ONE.mul_Zed()], [Aes::ZERO; 3]);
    let a = F233::from_hex(&"f".repeat(58));
    assert_eq!([a.mul_sparse(), a.mul_dense()], [a * F233::from_hex("6"), a * F233::DENSE]);
    assert_eq!(
        Working::new(u128::MAX).mul_c().get(),
        (Tower::new(u128::MAX) * Tower::new(0xabcdef)).get()
    );
}

#[test]
fn const_mul_runs_at_compile_time_in_every_basis() {
    macro_rules! agrees {
        ($($field:ident $a:literal $b:literal)*) => {$({
            const PRODUCT: $field = $field::from_hex($a).const_mul($field::from_hex($b));
            assert_eq!(PRODUCT, $field::from_hex($a) * $field::from_hex($b));
        })*};
    }
    agrees! {
        F1 "1" "1"
        Aes "ff" "ff"
        SmallWorking "3fe" "155"
        Ghash "ffffffffffffffffffffffffffffffff" "388dace60b6a392f328c2b971b2fe78"
        Tower "ffffffffffffffffffffffffffffffff" "388dace60b6a392f328c2b971b2fe78"
        Working "ffffffffffffffffffffffffffffffff" "388dace60b6a392f328c2b971b2fe78"
        F233 "1ffffffffffffffffffffffffffffffffffffffffffffffffffffffffff" "1234567890abcdef1234567890abcdef1234567890abcdef1234567890a"
    }
}

#[test]
fn the_generator_is_the_least_of_full_order() {
    fn order<F: Field>(a: F) -> usize {
        std::iter::successors(Some(a), |&power| Some(power * a))
            .position(|power| power == F::ONE)
            .unwrap()
            + 1
    }
    assert_eq!((Aes::GENERATOR.get(), F1::GENERATOR), (3, F1::ONE));
    assert_eq!((1..).map(F6::new).find(|&a| order(a) == 63), Some(F6::GENERATOR));
    let mut in_lsb_order = (1..1024u16).map(|a| SmallWorking::new(a.reverse_bits() >> 6));
    assert_eq!(in_lsb_order.find(|&a| order(a) == 1023), Some(SmallWorking::GENERATOR));
    let primes = [3, 5, 17, 257, 641, 65537, 274177, 6700417, 67280421310721];
    assert!(
        primes
            .iter()
            .all(|p| Tower::GENERATOR.pow_le_bytes(&(u128::MAX / p).to_le_bytes()) != Tower::ONE)
    );
    assert_eq!([Tower::GENERATOR.get(), Working::GENERATOR.get()], [1 << 64 | 5; 2]);
}

#[test]
fn working_storage_shows_only_encodings() {
    const A: Working = Working::new(0x1234);
    assert_eq!(
        (A.get(), A.to_le_bytes()[..2].to_vec(), Working::ONE.get()),
        (0x1234, vec![0x34, 0x12], 1)
    );
    assert!((0..300).map(Working::new).is_sorted());
    assert_eq!(Working::SPEC, Tower::SPEC);
}

#[test]
fn ops_leaves_the_rest_out() {
    assert_eq!(OnlyMul::new(1 << 32).square().get(), 0x1b);
    assert_eq!(OnlySlices::dot(&[OnlySlices::new(3)], &[OnlySlices::new(3)]).get(), 5);
    assert_eq!(OnlyAdd::ONE + OnlyAdd::ONE, OnlyAdd::ZERO);
    let header =
        generate(&spec("degree = 64, ops = ['mul']"), Language::C, "f").unwrap().remove(0).text;
    assert!(header.contains("f_mul(") && !header.contains("f_inv") && !header.contains("f_sqrt"));
}

#[test]
fn c_has_the_same_constants_and_any_subset_of_operations() {
    let directory = tempfile::tempdir().unwrap();
    let passes = |source: &str| {
        let program = directory.path().join("program");
        c::compile(&c::default_compiler(), &[], &directory.path().join(source), &program);
        run(&mut Command::new(program), "")
    };
    for ops in [
        "add",
        "mul",
        "square",
        "inv",
        "pow",
        "frobenius",
        "trace",
        "sqrt",
        "solve_quadratic",
        "mul_wide",
        "dot",
        "inv_slice",
    ] {
        c::write_files(&spec(&format!("degree = 20, ops = ['{ops}']")), "f", directory.path());
        assert!(passes("f_test.c").starts_with("f: ok"));
    }
    let text = "preset = 'binius-8', storage = 'working', constants = { b = 0x83, z = 0 }";
    c::write_files(&spec(text), "f", directory.path());
    let main = "#include <stdio.h>\n#include \"f.h\"\nint main(void) { f_t a, b, c, z; f_new(&a, 0x57); f_B(&b); \
        f_mul_b(&c, &a); f_mul_z(&z, &a); f_mul(&a, &a, &b); \
        printf(\"%x %d %d\", f_get(&b), f_eq(&a, &c), f_is_zero(&z)); return 0; }\n";
    write(&directory.path().join("main.c"), main);
    assert_eq!(passes("main.c"), "83 1 1");
}
