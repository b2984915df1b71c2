//! `gfsmith presets`.

use gfsmith_math::spec::{Error, Spec, preset_names};
use gfsmith_software::pipeline::Resolved;
use serde_json::{Value as Json, json};

use super::json::to_json;
use super::print;

#[derive(clap::Args)]
pub struct Arguments {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let resolve = |name| Ok((name, Resolved::new(&Spec::of_preset(name)?)?));
        let all: Vec<_> = preset_names().into_iter().map(resolve).collect::<Result<_, Error>>()?;
        if self.json {
            let presets = all.iter().map(|(name, preset)| {
                let (degree, spec) = (preset.field.degree(), to_json(&preset.spec));
                json!({"name": name, "total_degree": degree, "spec": spec})
            });
            return print(&format!("{:#}", json!({"presets": presets.collect::<Json>()})));
        }
        let lines = all
            .iter()
            .map(|(name, preset)| format!("{name:16} {:10} {}", preset.field.title(), preset.spec));
        print(&lines.collect::<Vec<_>>().join("\n"))
    }
}
