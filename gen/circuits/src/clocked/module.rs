//! A whole design, clocked or not.

use super::{Around, Clocking, Inverter, Loading, Machine, Phases, Serial};
use crate::circuit::{Circuit, Counts, Port, Stages};

pub enum Core {
    /// With an operand for each element of an array.
    Gates(Circuit, Option<Stages>),
    Product(Box<(Serial, Around)>, Loading),
    Inverse(Box<Inverter>),
}

pub struct Module {
    /// The name of its variant, as `cost` lists it.
    pub name: String,
    pub core: Core,
    pub counts: Counts,
}

impl Core {
    /// Its registers and what lies between them. Of a pipeline, that is only the control.
    pub fn machine(&self, clocking: &Clocking) -> Option<Machine> {
        Some(match self {
            Self::Gates(_, Some(stages)) => clocking.pipeline(stages.count as usize),
            Self::Gates(..) if clocking.state.is_empty() => return None,
            Self::Gates(circuit, None) => {
                clocking.with_state(&circuit.regrouped(&Port::widths(&clocking.inputs)))
            }
            Self::Product(parts, loading) => parts.0.machine(&parts.1, clocking, *loading),
            Self::Inverse(inverter) => inverter.machine(clocking),
        })
    }

    /// The edges from the one that takes the operands to the one that gives the results.
    pub fn cycles(&self, clocking: &Clocking) -> usize {
        match self {
            Self::Gates(_, Some(stages)) => stages.count as usize,
            Self::Gates(_, None) => usize::from(!clocking.state.is_empty()),
            Self::Product(parts, loading) => parts.0.cycles(*loading),
            Self::Inverse(inverter) => inverter.cycles(),
        }
    }

    /// The circuit of one round, if it is digit-serial.
    pub fn round(&self) -> Option<&Circuit> {
        match self {
            Self::Gates(..) => None,
            Self::Product(parts, _) => Some(&parts.0.round),
            Self::Inverse(inverter) => Some(&inverter.serial.round),
        }
    }

    /// If it is digit-serial, its machine with no state and no stalls, as a loop.
    pub fn phases(&self, clocking: &Clocking) -> Option<Phases> {
        let plain = self.round().map(|_| clocking.plain())?;
        Some(self.machine(&plain)?.phases(&plain, self.cycles(&plain)))
    }

    /// All that it computes as one circuit, with an operand for each port. An inverse would be too large.
    pub fn unrolled(&self, clocking: &Clocking) -> Option<Circuit> {
        let plain = clocking.plain();
        match self {
            Self::Gates(circuit, _) => Some(circuit.regrouped(&Port::widths(&plain.inputs))),
            Self::Product(..) => Some(self.machine(&plain)?.unrolled(&plain, self.cycles(&plain))),
            Self::Inverse(_) => None,
        }
    }

    /// The counts of the whole module, with the lookup tables of some width if that is given.
    pub fn counts(&self, clocking: &Clocking, table: Option<usize>) -> Counts {
        let main = if let Self::Gates(circuit, _) = self { Some(circuit) } else { self.round() };
        let is_shown = main.is_some_and(|circuit| circuit.counts.luts > 0 && circuit.is_flat());
        let with_luts = |counts: Counts, logic: &dyn Fn() -> Circuit| Counts {
            luts: table.map_or(0, |width| logic().luts(width, is_shown)),
            ..counts
        };
        let clocked =
            self.machine(clocking).map(|machine| with_luts(machine.counts(), &|| machine.logic()));
        let data = match (self, clocked) {
            (Self::Gates(circuit, Some(stages)), _) => {
                with_luts(stages.counts(circuit), &|| stages.logic(circuit))
            }
            (Self::Gates(circuit, _), None) if circuit.counts.luts > 0 => circuit.counts,
            (Self::Gates(circuit, _), None) => with_luts(circuit.counts, &|| circuit.clone()),
            _ => Counts::default(),
        };
        data.beside(clocked.unwrap_or_default())
    }
}
