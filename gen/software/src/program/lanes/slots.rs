//! Linear maps of vectors that lie side by side in slots of 32 bits, by tables that fit a register.

use gfsmith_math::algebra::{LinearMap, Poly};

use super::{Binary, Builder, repeated};
use crate::program::Value;

/// What [`Binary::Pick`] takes for the map of two bits that have these images.
pub fn slot_table([low, high]: [u32; 2]) -> u128 {
    u128::from(low) << 32 | u128::from(high) << 64 | u128::from(low ^ high) << 96
}

impl Builder<'_> {
    /// For each slot, the sum of its images under some maps, from up to 32 bits to up to 32. `lanes` has as
    /// many lanes for each map, and any further bits of a slot are ignored. A row has a shift, and each
    /// map's table for the two bits there.
    pub fn map_slots(&mut self, name: &str, maps: &[LinearMap], lanes: &[Value]) -> Vec<Value> {
        let row = |bit: usize| {
            let image = |map: &LinearMap, bit| {
                map.images().get(bit).map_or(0, |image: &Poly| image.word(0) as u32)
            };
            let tables = maps.iter().map(|map| slot_table([image(map, bit), image(map, bit + 1)]));
            [repeated(bit as u128, 64)].into_iter().chain(tables).collect()
        };
        let rows = (0..maps[0].inputs()).step_by(2).map(row).collect();
        self.sum_rows([name, "the image of each slot of 32 bits"], lanes, rows, &|b, lanes, row| {
            lanes.chunks(lanes.len() / maps.len()).zip(&row[1..]).fold(
                Vec::new(),
                |sum, (lanes, &table)| {
                    let share = |&lane: &Value| {
                        let bits = b.binary(Binary::ShrBy, lane, row[0]);
                        b.binary(Binary::Pick, bits, table)
                    };
                    let shares: Vec<Value> = lanes.iter().map(share).collect();
                    b.add(&sum, &shares)
                },
            )
        })
    }
}
