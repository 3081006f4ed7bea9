//! Room for deep recursion, whatever thread the library is called on.

/// Only the pages that are touched take memory.
const LARGE_STACK: usize = 256 << 20;

/// Runs one level of a recursion whose depth the input decides.
#[inline]
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 8 << 20, level)
}

/// Runs a whole task, with room for any recursion that the limits on nesting bound.
pub(crate) fn with_large_stack<T>(task: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(LARGE_STACK / 2, LARGE_STACK, task)
}
