//! The portable path, as the only back end.

use crate::__v2::Cpus;
pub(in crate::__v2) use crate::__v2::portable::PORTABLE as ONLY;

pub(in crate::__v2) const CPU: Cpus = Cpus::PORTABLE;
pub(super) const NAME: &str = "portable";
