//! The portable path, as the only back end.

pub(super) use crate::__v1::portable::PORTABLE as ONLY;

pub(super) const NAME: &str = "portable";
