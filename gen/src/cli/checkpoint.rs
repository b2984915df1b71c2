//! How far a search for self-dual bases has come, as a file. Every release reads every format.

use std::ops::Range;
use std::path::Path;

use gfsmith_math::spec::{Error, read_text};
use serde::{Deserialize, Serialize};

use super::files;
use crate::search::self_dual::{Best, Problem};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(remote = "Best")]
struct StoredBest {
    weight: usize,
    count: u64,
    first: u64,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Lightest(#[serde(with = "StoredBest")] pub Best);

#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    format: u32,
    pub q: u64,
    pub degree: u16,
    /// This shard's number, from 1, and the number of shards.
    pub shard: u64,
    pub shards: u64,
    /// The classes of the whole search, and the first of this shard that is yet to be weighed.
    pub classes: u64,
    pub next: u64,
    pub best: Option<Lightest>,
}

impl Checkpoint {
    pub fn new(q: u64, degree: u16, (shard, shards): (u64, u64)) -> Result<Self, Error> {
        let classes = Problem::new(q, degree.into())?.classes()?;
        let fresh = Self { format: FORMAT, q, degree, shard, shards, classes, next: 0, best: None };
        Ok(Self { next: fresh.range().start, ..fresh })
    }

    /// The classes of this shard.
    pub fn range(&self) -> Range<u64> {
        let bound =
            |i: u64| (u128::from(self.classes) * u128::from(i) / u128::from(self.shards)) as u64;
        bound(self.shard - 1)..bound(self.shard)
    }

    /// The search that this is a part of.
    pub fn search(&self) -> String {
        format!("q = {}, degree {}, in {} shards", self.q, self.degree, self.shards)
    }

    pub fn read(path: &Path) -> Result<Self, Error> {
        let refuse = |problem: String| {
            Error::new(format!("`{}` {problem}", path.display()))
                .help("it was left as it is; give a file that `gfsmith search self-dual` wrote")
        };
        let text =
            read_text(path).map_err(|_| refuse("cannot be read as a checkpoint".to_owned()))?;
        let json: serde_json::Value =
            serde_json::from_str(&text).map_err(|e| refuse(format!("is no checkpoint: {e}")))?;
        if let Some(format) = json["format"].as_u64().filter(|&format| format > FORMAT.into()) {
            return Err(refuse(format!("has the format {format}, of a later release"))
                .help("upgrade gfsmith"));
        }
        let read: Self =
            serde_json::from_value(json).map_err(|e| refuse(format!("is no checkpoint: {e}")))?;
        let is_whole = (1..=read.shards).contains(&read.shard)
            && Self::new(read.q, read.degree, (1, 1))
                .is_ok_and(|fresh| fresh.classes == read.classes)
            && (read.range().start..=read.range().end).contains(&read.next)
            && read
                .best
                .is_none_or(|Lightest(best)| (read.range().start..read.next).contains(&best.first));
        is_whole
            .then_some(read)
            .ok_or_else(|| refuse("is damaged: its numbers do not agree".to_owned()))
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("it holds only numbers")
    }

    /// The file is the old one or the new one, whenever the process or the machine stops.
    pub fn write(&self, path: &Path) -> Result<(), Error> {
        files::replace(path, &(self.to_json() + "\n")).map_err(|error| {
            Error::failure(format!("cannot write `{}`: {error}", path.display()))
                .help("give --checkpoint a file in a directory that you can write to")
        })
    }
}
