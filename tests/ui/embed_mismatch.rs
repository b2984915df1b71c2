#[gfsmith::field(preset = "aes")]
struct Aes;

#[gfsmith::field(degree = 16)]
struct F16;

gfsmith::embed!(Aes(preset = "sm4") => F16(degree = 16));

fn main() {}
