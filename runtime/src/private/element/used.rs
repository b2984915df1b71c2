//! Keeps `dead_code` quiet about generated items without an `allow`, which a crate may forbid.

/// The compiler counts whatever an implementation for `()` names as used.
pub trait Uses<T> {
    /// Names the items.
    const ITEMS: ();
}

/// Counts these constants and functions as used.
#[doc(hidden)]
#[macro_export]
macro_rules! __gfsmith_used {
    ($($item:expr),* $(,)?) => {
        const _: () = {
            struct GfsmithMark;

            impl $crate::__private::Uses<GfsmithMark> for () {
                const ITEMS: () = {
                    let _ = GfsmithMark;
                    $(let _ = $item;)*
                };
            }
        };
    };
}
