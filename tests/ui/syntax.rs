#[gfsmith::field(modulos = 0x11b)]
struct Misspelt;

#[gfsmith::field(degree = 8, degree = 9)]
struct Twice;

#[gfsmith::field(modulus = x^8 + 1)]
struct Unquoted;

#[gfsmith::field("aes")]
struct NoKey;

#[gfsmith::field(degree = 8)]
struct HasFields(u8);

#[gfsmith::field(degree = 8)]
enum NoStruct {}

fn main() {}
