#![no_main]

libfuzzer_sys::fuzz_target!(|text: &[u8]| bob_fuzz::check_bob(text));
