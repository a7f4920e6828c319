//! `gram parse --values`: each action as it runs.

use std::io::Write;

use crate::generator::load::Language;
use crate::gram::running::RunOptions;
use crate::render::Format;
use crate::render::console::{Status, Stop};
use crate::source::File;

pub fn run(_: &mut dyn Write, _: Format, _: &Language, _: &RunOptions, _: &File) -> Result<Status, Stop> {
    Err(anyhow::anyhow!("`--values` is not available").into())
}
