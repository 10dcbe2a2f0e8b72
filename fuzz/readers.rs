//! Files are told by their content, so one target serves every reader; the seeds pick which.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| packscope::fuzz_readers(bytes));
