//! `gram shrink`: a smallest input for which a command still succeeds.

use std::io::Write;

use clap::Args;

use crate::gram::files::Files;
use crate::render::console::{Status, Stop};

#[derive(Args)]
pub struct ShrinkOptions {}

pub fn run(_: &mut dyn Write, _: &Files<'_>, _: &ShrinkOptions) -> Result<Status, Stop> {
    Err(anyhow::anyhow!("`gram shrink` is not available").into())
}
