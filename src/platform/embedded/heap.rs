//! Grows the wasm's memory in large steps. The allocator takes 64 KiB at a time, and V8 collects garbage at each step.

use std::arch::wasm32::memory_size;
use std::cell::Cell;
use std::hint::black_box;

use crate::limits;

const PAGE_BYTES: usize = 64 * 1024;
const LARGEST_STEP: usize = 64 * limits::MIB;

/// If the memory has grown, takes a quarter more. The allocator keeps it, and it costs nothing until it is used.
pub fn stay_ahead() {
    thread_local!(static KNOWN_PAGES: Cell<usize> = const { Cell::new(0) });
    if memory_size(0) > KNOWN_PAGES.get() {
        let mut room = Vec::<u8>::new();
        // If there is none to be had, the allocator goes on in its small steps.
        let _ = room.try_reserve_exact(memory_size(0).saturating_mul(PAGE_BYTES / 4).min(LARGEST_STEP));
        black_box(room);
        KNOWN_PAGES.set(memory_size(0));
    }
}
