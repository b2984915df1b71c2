//! The portable path, as the only back end.

use crate::__private::Cpus;
pub(crate) use crate::__private::kernel::portable::PORTABLE as ONLY;

pub(crate) const CPU: Cpus = Cpus::PORTABLE;
pub(super) const NAME: &str = "portable";
