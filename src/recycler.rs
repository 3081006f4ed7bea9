//! The command's allocator: the system's, behind a shelf of small blocks for each thread.
//!
//! A small test makes a thousand or two small allocations and frees them all, and glibc takes 30% of
//! its time for that. mimalloc is as quick as this, but copies a large vector to grow it, which
//! tripled the memory of `sb 4352`. It also reserves a gigabyte, which fails under `ulimit -v`.
#![expect(unsafe_code, reason = "an allocator has no safe form")]

use std::alloc::{GlobalAlloc, Layout, System};
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
use std::cell::Cell;
use std::ptr::{self, NonNull};

/// The sizes of blocks are those that glibc has anyway: 24, 40, 56 and so on.
const STEP: usize = 16;
const CLASSES: usize = 128;
/// What one thread keeps of one size, in bytes.
const ROOM: usize = 32 << 10;

pub struct Recycler;

/// One size of small block.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Class(usize);

/// A block that came from [`System`] with its class's layout, and that nobody is using. It starts
/// with the link to the next.
type Link = Option<NonNull<u8>>;

struct Shelf {
    first: Cell<Link>,
    /// How many more blocks it takes.
    room: Cell<usize>,
}

/// Gives a thread's shelves their room, and clears them when it ends. If they had a destructor of
/// their own, every use would have to look whether that has run.
struct Keeper;

thread_local! {
    static SHELVES: [Shelf; CLASSES] =
        const { [const { Shelf { first: Cell::new(None), room: Cell::new(0) } }; CLASSES] };
    static KEEPER: Keeper = Keeper::open();
}

impl Class {
    fn all() -> impl Iterator<Item = Self> {
        (0..CLASSES).map(Self)
    }

    fn of(layout: Layout) -> Option<Self> {
        let index = (layout.size() + STEP / 2 - 1) / STEP;
        (index < CLASSES && layout.align() <= STEP).then_some(Self(index))
    }

    fn layout(self) -> Layout {
        // SAFETY: `STEP` is a power of two, and the size is small.
        unsafe { Layout::from_size_align_unchecked(self.0.max(1) * STEP + STEP / 2, STEP) }
    }

    fn with_shelf<T>(self, work: impl FnOnce(&Shelf) -> T) -> T {
        SHELVES.with(|shelves| work(&shelves[self.0]))
    }
}

impl Shelf {
    fn take(&self) -> Link {
        let block = self.first.get()?;
        // SAFETY: `keep` wrote a link there.
        let next = unsafe { block.cast::<Link>().read() };
        self.first.set(next);
        // Otherwise half of the allocator's time is spent waiting for the next link.
        #[cfg(target_arch = "x86_64")]
        next.inspect(|next| unsafe { _mm_prefetch(next.as_ptr().cast(), _MM_HINT_T0) });
        self.room.set(self.room.get() + 1);
        Some(block)
    }

    /// Tells whether there was room.
    ///
    /// # Safety
    /// The block must be of this shelf's class, and as [`Link`] says.
    unsafe fn keep(&self, block: *mut u8) -> bool {
        let Some(left) = self.room.get().checked_sub(1) else { return false };
        self.room.set(left);
        // SAFETY: every block is large enough for a link, and aligned for one.
        unsafe { block.cast::<Link>().write(self.first.replace(NonNull::new(block))) };
        true
    }
}

impl Keeper {
    fn open() -> Self {
        Class::all()
            .for_each(|it| it.with_shelf(|shelf| shelf.room.set(ROOM / it.layout().size())));
        Self
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        for class in Class::all() {
            while let Some(block) = class.with_shelf(Shelf::take) {
                // SAFETY: as `Link` says.
                unsafe { System.dealloc(block.as_ptr(), class.layout()) };
            }
            class.with_shelf(|shelf| shelf.room.set(0));
        }
    }
}

/// The layout by which [`System`] knows a block.
fn widened(layout: Layout) -> Layout {
    Class::of(layout).map_or(layout, Class::layout)
}

#[inline(never)]
unsafe fn alloc_afresh(layout: Layout) -> *mut u8 {
    // This fails only once the thread is ending, and then nothing should be kept.
    let _ = KEEPER.try_with(|_| ());
    unsafe { System.alloc(widened(layout)) }
}

// SAFETY: `System` sees a small block only with its class's layout, which has room for each layout
// of that class, and any other block with its own. A block is on at most one shelf, and on none
// while it is in use.
//
// Inlined at every allocation, these would bloat the code.
unsafe impl GlobalAlloc for Recycler {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match Class::of(layout).and_then(|class| class.with_shelf(Shelf::take)) {
            Some(block) => block.as_ptr(),
            None => unsafe { alloc_afresh(layout) },
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let keep = |class: Class| class.with_shelf(|shelf| unsafe { shelf.keep(block) });
        if !Class::of(layout).is_some_and(keep) {
            unsafe { System.dealloc(block, widened(layout)) };
        }
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if Class::of(layout).is_none() {
            return unsafe { System.alloc_zeroed(layout) };
        }
        let block = unsafe { self.alloc(layout) };
        if !block.is_null() {
            unsafe { block.write_bytes(0, layout.size()) };
        }
        block
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let wanted = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        match (Class::of(layout), Class::of(wanted)) {
            (None, None) => unsafe { System.realloc(block, layout, size) },
            (old, new) if old == new => block,
            _ => unsafe {
                let moved = self.alloc(wanted);
                if !moved.is_null() {
                    ptr::copy_nonoverlapping(block, moved, size.min(layout.size()));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    /// The tests of the command run on its allocator, so plain vectors exercise it.
    #[test]
    fn blocks_keep_their_bytes_as_they_grow_shrink_and_change_threads() {
        let mut vectors = vec![Vec::new(); 300];
        for seed in 0..8 {
            let churn = move || {
                let mut random = fastrand::Rng::with_seed(seed);
                for _ in 0..3000 {
                    let (index, most) = (random.usize(..300), [100, 3000][random.usize(..2)]);
                    let (vector, size) = (&mut vectors[index], random.usize(..most));
                    assert!(vector.iter().all(|&byte| byte == index as u8 | 1));
                    if random.bool() {
                        *vector = vec![0; size];
                        assert!(vector.iter().all(|&byte| byte == 0));
                        vector.fill(index as u8 | 1);
                    } else {
                        vector.resize(size, index as u8 | 1);
                        vector.shrink_to_fit();
                    }
                }
                vectors
            };
            vectors = thread::spawn(churn).join().unwrap();
        }
    }

    #[test]
    fn a_class_has_room_for_each_of_its_layouts() {
        for (size, align) in (1..3000).flat_map(|size| [1, 8, 16, 32].map(|align| (size, align))) {
            match Class::of(Layout::from_size_align(size, align).unwrap()).map(Class::layout) {
                Some(block) => assert!(block.size() >= size && block.align() >= align),
                None => assert!(size > 2000 || align > STEP),
            }
        }
    }

    #[test]
    fn a_thread_keeps_only_so_much() {
        drop(vec![Box::new([1u8; 24]); ROOM]);
        let class = Class::of(Layout::new::<[u8; 24]>()).unwrap();
        // SAFETY: as `Link` says.
        let next = |block: &NonNull<u8>| unsafe { block.cast::<Link>().read() };
        let kept = std::iter::successors(class.with_shelf(|shelf| shelf.first.get()), next);
        assert_eq!(kept.count(), ROOM / 24);
    }
}
