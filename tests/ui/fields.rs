#[gfsmith::field(degree = 4, normal_element = "x")]
struct NotNormal;

#[gfsmith::field(degree = 2, normal_element = "x", extension = ["kummer", "artin-schreier"])]
struct NoField;

#[gfsmith::field(degree = 20, modulus = "x^19 + x^5 + x^2 + x + 1")]
struct Disagrees;

#[gfsmith::field(preset = "aes", strategy = "sparse-table")]
struct NoStrategy;

#[gfsmith::field]
struct Nothing;

fn main() {}
