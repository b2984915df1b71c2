//! *Planes*: lanes that each hold one byte of all 16 elements of a group.

use gfsmith_math::algebra::LinearMap;

use super::{Binary, Builder, Half, Word};
use crate::program::{Value, stored_bits};

impl Builder<'_> {
    /// Each round rotates the bits of every byte's index left by one.
    fn riffle(&mut self, lanes: &[Value], rounds: u32) -> Vec<Value> {
        (0..rounds).fold(lanes.to_vec(), |lanes, _| {
            let (first, second) = lanes.split_at(lanes.len() / 2);
            let zip = |i| self.binary(Binary::Zip(Half::of(i)), first[i / 2], second[i / 2]);
            (0..lanes.len()).map(zip).collect()
        })
    }

    /// The planes of 16 elements, whose size is a power of two up to a lane.
    pub fn planes_of(&mut self, lanes: &[Value]) -> Vec<Value> {
        match *lanes {
            [_] => lanes.to_vec(),
            [first, second] => {
                let sorted = [first, second]
                    .map(|lane| self.move_bytes(&[lane], |i| Some(i % 8 * 2 + i / 8)));
                self.pack_all(&[sorted.map(Word::low), sorted.map(Word::high)].concat())
            }
            _ => self.riffle(lanes, 4),
        }
    }

    /// The 16 elements that have these planes.
    pub fn elements_of(&mut self, planes: &[Value]) -> Vec<Value> {
        self.riffle(planes, planes.len().ilog2())
    }

    /// The first `count` planes of the images of the vectors that have these planes.
    pub fn map_planes(&mut self, map: &LinearMap, planes: &[Value], count: usize) -> Vec<Value> {
        let mut images = vec![Self::ZERO; count];
        for (i, image) in images.iter_mut().enumerate() {
            for (columns, &plane) in map.images().chunks(8).zip(planes) {
                let block = columns.iter().map(|column| column.slice(8 * i, 8)).collect();
                let share = self.map_bytes(&LinearMap::new(block, 8), plane);
                *image = self.xor(*image, share);
            }
        }
        images
    }

    /// The images of 16 elements, all as they lie in memory.
    pub fn map_group(&mut self, map: &LinearMap, lanes: &[Value]) -> Vec<Value> {
        let planes = self.planes_of(lanes);
        let images = self.map_planes(map, &planes, stored_bits(map.outputs()) / 8);
        self.elements_of(&images)
    }
}
