//! The signed log and the state machines that read it.
