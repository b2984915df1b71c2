//! One body for each class of CPU. Generated code picks among them at run time.

/// CPUs that get code of their own. Within a class, one kernel is compiled for each back end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Every CPU of the target.
    Base,
    Gfni,
}

impl Class {
    /// From the least capable to the most.
    pub const ALL: [Self; 2] = [Self::Base, Self::Gfni];
}

/// Something for some classes of CPU. A class that has none takes that of a lesser one.
#[derive(Clone, Copy, Debug)]
pub struct Versions<T>([Option<T>; Class::ALL.len()]);

impl<T: Copy> Versions<T> {
    pub const NONE: Self = Self([None; Class::ALL.len()]);

    /// One version for every CPU.
    pub fn only(base: T) -> Self {
        Self::NONE.with(Class::Base, Some(base))
    }

    pub fn with(mut self, class: Class, version: Option<T>) -> Self {
        self.0[class as usize] = version;
        self
    }

    /// The version that this class has for itself.
    pub fn own(&self, class: Class) -> Option<T> {
        self.0[class as usize]
    }

    /// The version that a CPU of this class runs.
    pub fn on(&self, class: Class) -> Option<T> {
        self.0[..=class as usize].iter().rev().find_map(|version| *version)
    }

    /// Each version, from the base up.
    pub fn all(self) -> impl DoubleEndedIterator<Item = T> {
        self.0.into_iter().flatten()
    }

    pub fn is_empty(&self) -> bool {
        self.all().next().is_none()
    }

    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Versions<U> {
        Versions(self.0.map(|version| version.map(&mut change)))
    }
}

/// The versions of the first classes, in their order.
impl<T: Copy> FromIterator<T> for Versions<T> {
    fn from_iter<I: IntoIterator<Item = T>>(versions: I) -> Self {
        let mut versions = versions.into_iter();
        Self(Class::ALL.map(|_| versions.next()))
    }
}
