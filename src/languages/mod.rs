//! The five course languages. Each is a grammar pair, a folder here, and a `main` of one line.
//! None knows another; what they have in common is in `frontend`.

pub mod bits;
pub mod cminus;
pub mod nanoc;
pub mod poly;
pub mod toy;
