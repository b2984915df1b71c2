#[gfsmith::field(preset = "aes")]
struct Aes;

#[gfsmith::field(degree = 12)]
struct F12;

#[gfsmith::field(degree = 16)]
struct F16;

gfsmith::embed!(Aes(preset = "aes") => F12(degree = 12));
gfsmith::embed!(Aes(preset = "aes") => F16(degree = 16), root = "0x2");
gfsmith::embed!(Aes => F16);

fn main() {}
