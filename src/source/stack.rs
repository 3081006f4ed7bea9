//! Room for deep recursion, whatever thread the library is called on.

/// Runs one level of a recursion whose depth the input decides.
#[inline]
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 8 << 20, level)
}
