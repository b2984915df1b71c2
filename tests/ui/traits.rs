#[gfsmith::field(preset = "aes", ops = [], traits = ["fmt", "rand"])]
struct Off;

#[gfsmith::field(preset = "aes", ops = [], traits = ["fmt", "debug"])]
struct Unknown;

#[gfsmith::field(preset = "nist-233", ops = [])]
#[derive(bytemuck::Pod)]
struct Padded;

#[gfsmith::field(preset = "aes", ops = [], traits = [])]
#[derive(serde::Serialize)]
struct LeftOut;

#[gfsmith::field(preset = "aes", ops = [])]
#[derive(Serialize)]
#[serde(tag = "kind")]
struct Tagged;

fn main() {}
