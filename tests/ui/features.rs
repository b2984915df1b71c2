#[gfsmith::field(preset = "aes", ops = "mul")]
#[derive(Serialize, Deserialize)]
struct Aes;

fn main() {}
