//! What `--check` finds, as data for an editor.

use super::options::Options;
use super::{FrontEnd, Job};
use crate::source::{Diagnostics, Source};

pub fn diagnose<L: FrontEnd>(source: &Source) -> Diagnostics {
    let options = Options { check: true, file: source.name.clone().into(), ..Options::default() };
    let own = L::Options::default();
    let job: Job<'_, L> = Job::new(source, &options, &own, &[]);
    _ = job.check();
    std::mem::take(&mut *job.diagnostics())
}
