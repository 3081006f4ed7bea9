//! The truth values of one proposition in many executions at once.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

use super::bits::{contains, count_ones, ones};
use super::matrix::Bit;

const WORDS: usize = 4;

#[derive(Clone, Copy, Debug, Default, Eq)]
pub(crate) struct Lanes([u64; WORDS]);

impl Lanes {
    pub const COUNT: usize = WORDS * 64;

    /// The lanes below `count`.
    pub fn first(count: usize) -> Self {
        Self(std::array::from_fn(|word| match count.saturating_sub(word * 64) {
            bits @ ..64 => (1 << bits) - 1,
            _ => u64::MAX,
        }))
    }

    pub fn range(lanes: std::ops::Range<usize>) -> Self {
        Self::first(lanes.end) & !Self::first(lanes.start)
    }

    #[inline]
    pub fn insert(&mut self, lane: usize) {
        self.0[lane / 64] |= 1 << (lane % 64);
    }

    pub fn contains(&self, lane: usize) -> bool {
        contains(&self.0, lane)
    }

    pub fn any(self) -> bool {
        self != Self::FALSE
    }

    pub fn count(self) -> usize {
        count_ones(&self.0)
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        ones(&self.0)
    }
}

impl Bit for Lanes {
    const FALSE: Self = Self([0; WORDS]);
    const TRUE: Self = Self([u64::MAX; WORDS]);
}

impl PartialEq for Lanes {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).fold(0, |differences, (a, b)| differences | (a ^ b)) == 0
    }
}

impl Not for Lanes {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

impl BitAnd for Lanes {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for Lanes {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitAndAssign for Lanes {
    #[inline]
    fn bitand_assign(&mut self, other: Self) {
        *self = *self & other;
    }
}

impl BitOrAssign for Lanes {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}
