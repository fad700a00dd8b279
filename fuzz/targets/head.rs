#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rails_sandbox_fuzz::targets::head(data));
