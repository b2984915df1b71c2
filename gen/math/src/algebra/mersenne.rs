//! The prime factors of 2^m - 1, which is the order of a binary field's group.

/// Trial division finds the primes below this.
const SMALL: u128 = 1 << 16;

/// The larger primes that are not the largest of their cyclotomic factor of 2^m - 1, up to m = 128.
/// Finding them would take an unoptimised build seconds.
const HINTS: [u128; 30] = [
    65993,
    69431,
    71119,
    86113,
    92737,
    100801,
    106681,
    153649,
    179951,
    228479,
    246241,
    274177,
    321679,
    858001,
    1868569,
    2298041,
    3887047,
    4036961,
    26295457,
    48544121,
    107367629,
    112901153,
    193707721,
    202029703,
    420778751,
    745988807,
    2550183799,
    62983048367,
    269089806001,
    7432339208719,
];

/// The distinct primes that divide 2^`m` - 1, for `m` from 1 to 128.
pub fn mersenne_primes(m: usize) -> Vec<u128> {
    let mut primes: Vec<u128> = Vec::new();
    for d in (2..=m).filter(|&d| m.is_multiple_of(d)) {
        // A prime that first divides 2^d - 1 is 1 modulo d.
        let mut rest = u128::MAX >> (128 - d);
        let candidates = (d as u128 + 1..SMALL).step_by(d).chain(HINTS);
        for candidate in primes.clone().into_iter().chain(candidates) {
            if rest.is_multiple_of(candidate) && !primes.contains(&candidate) {
                primes.push(candidate);
            }
            while rest.is_multiple_of(candidate) {
                rest /= candidate;
            }
        }
        primes.extend((rest > 1).then_some(rest));
    }
    primes
}
