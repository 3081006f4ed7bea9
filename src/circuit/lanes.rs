//! The truth values of one proposition in many executions at once.

use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

use multiversion::multiversion;

use super::bits::{contains, count_ones, ones};
use super::matrix::Bit;

const WORDS: usize = 4;

#[derive(Clone, Copy, Debug, Default, Eq)]
pub(crate) struct Lanes([u64; WORDS]);

impl Lanes {
    pub const COUNT: usize = WORDS * 64;

    /// The lanes below `count`.
    #[inline]
    pub fn first(count: usize) -> Self {
        let mut lanes = Self::FALSE;
        for (index, word) in lanes.0.iter_mut().enumerate() {
            *word = !u64::MAX.unbounded_shl(count.saturating_sub(index * 64).min(64) as u32);
        }
        lanes
    }

    pub fn range(lanes: std::ops::Range<usize>) -> Self {
        Self::first(lanes.end) & !Self::first(lanes.start)
    }

    /// Each lane moved up by `distance`. Those that pass the last are lost.
    #[inline]
    pub fn shifted(self, distance: usize) -> Self {
        let (words, bits) = (distance / 64, distance as u32 % 64);
        let word = |index: usize| self.0.get(index).copied().unwrap_or(0);
        Self(std::array::from_fn(|index| {
            let from = index.wrapping_sub(words);
            word(from) << bits | word(from.wrapping_sub(1)).unbounded_shr(64 - bits)
        }))
    }

    /// These lanes, and those that follow one of them by a multiple of `period`.
    #[inline]
    pub fn repeated(mut self, mut period: usize) -> Self {
        while period < Self::COUNT {
            (self, period) = (self | self.shifted(period), 2 * period);
        }
        self
    }

    #[inline]
    pub fn insert(&mut self, lane: usize) {
        self.0[lane / 64] |= 1 << (lane % 64);
    }

    pub fn contains(&self, lane: usize) -> bool {
        contains(&self.0, lane)
    }

    #[inline]
    pub fn any(self) -> bool {
        self != Self::FALSE
    }

    pub fn count(self) -> usize {
        count_ones(&self.0)
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        ones(&self.0)
    }

    #[inline(always)]
    fn zip(mut self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        for index in 0..WORDS {
            self.0[index] = operation(self.0[index], other.0[index]);
        }
        self
    }
}

impl Bit for Lanes {
    const FALSE: Self = Self([0; WORDS]);
    const TRUE: Self = Self([u64::MAX; WORDS]);
}

impl PartialEq for Lanes {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.zip(*other, |a, b| a ^ b).0.iter().fold(0, |all, word| all | word) == 0
    }
}

impl Hash for Lanes {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.zip(self, |word, _| !word)
    }
}

impl BitAnd for Lanes {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }
}

impl BitOr for Lanes {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        self.zip(other, |a, b| a | b)
    }
}

impl BitAndAssign for Lanes {
    #[inline(always)]
    fn bitand_assign(&mut self, other: Self) {
        *self = *self & other;
    }
}

impl BitOrAssign for Lanes {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

/// Runs a loop over lanes on the widest vectors that the processor has. Only the code that is
/// inlined into `job` gains, so the closure must be `#[inline(always)]`.
#[multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512bw+avx512dq+avx2+bmi1+bmi2+lzcnt+popcnt",
    "x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"
))]
pub(crate) fn vectorised<T, F: FnOnce() -> T>(job: F) -> T {
    job()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lanes_shift_and_repeat_across_words() {
        let mut lanes = Lanes::FALSE;
        [0, 5, 63, 64, 200].into_iter().for_each(|lane| lanes.insert(lane));
        let fits = |lane: &usize| *lane < Lanes::COUNT;
        for by in 0..300 {
            assert!(
                lanes.shifted(by).iter().eq(lanes.iter().map(|it| it + by).filter(fits)),
                "{by}"
            );
            let every = Lanes::first(1).repeated(by + 1);
            assert!(every.iter().eq((0..Lanes::COUNT).step_by(by + 1)), "{by}");
        }
    }
}
