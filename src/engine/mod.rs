//! A model at work with no compile step: scanning, parsing, repairs, and making sentences.

mod causes;
pub mod conditions;
pub mod earley;
pub mod near_misses;
mod parser;
pub mod predictive;
pub mod record;
pub mod recovery;
pub mod replay;
pub mod scan;
pub mod sentences;
pub mod speller;
pub mod textbook;
mod texts;
pub mod trace;
