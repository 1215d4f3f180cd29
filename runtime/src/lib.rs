//! What compiled Bob and Koby programs run on: values, memory, built-ins and the IR interpreter.
//!
//! It uses no libc, and is linked once into the images that the compiler embeds. It is internal
//! to the compiler: its API may change in any release.

#![cfg_attr(not(test), no_std)]

pub mod abi;
pub mod layout;
