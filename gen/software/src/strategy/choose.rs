//! The one chooser. Every way to do a job offers itself, and the cheapest by the cost model wins.

/// What the chooser found out about one way.
#[derive(Clone, Copy, Debug)]
pub struct Bid<W> {
    pub way: W,
    pub cost: u64,
    /// Whether it was built. If not, `cost` is only the floor that ruled it out.
    pub is_built: bool,
}

/// The cheapest way, what it built, and every bid.
pub struct Choice<W, T> {
    pub way: W,
    pub built: T,
    pub bids: Vec<Bid<W>>,
}

/// Each offer is a way and its *floor*: a cost that it is not expected to beat. `build` gives a
/// way's result and its cost, or declines. The attribute runs unoptimised, so ways are built from the
/// lowest floor up, and only while one could still win. Of equal costs the first that was built wins.
pub fn cheapest<W: Copy, T>(
    offers: impl IntoIterator<Item = (W, u64)>,
    mut build: impl FnMut(W) -> Option<(T, u64)>,
) -> Option<Choice<W, T>> {
    let (mut best, mut least, mut bids) = (None, u64::MAX, Vec::new());
    let mut offers = Vec::from_iter(offers);
    offers.sort_by_key(|offer| offer.1);
    for (way, floor) in offers {
        if floor >= least {
            bids.push(Bid { way, cost: floor, is_built: false });
        } else if let Some((built, cost)) = build(way) {
            bids.push(Bid { way, cost, is_built: true });
            if cost < least {
                (best, least) = (Some((way, built)), cost);
            }
        }
    }
    best.map(|(way, built)| Choice { way, built, bids })
}

#[cfg(test)]
mod tests {
    use super::cheapest;

    #[test]
    fn the_first_of_the_cheapest_wins_and_a_high_floor_spares_the_work() {
        let (costs, mut built) = ([Some(9), None, Some(5), Some(1), Some(5)], Vec::new());
        let offers = [(0, 0), (1, 0), (2, 4), (3, 5), (4, 4)];
        let choice = cheapest(offers, |way| {
            built.push(way);
            costs[way].map(|cost| ((), cost))
        });
        assert_eq!((choice.unwrap().way, built), (2, vec![0, 1, 2, 4]));
    }
}
