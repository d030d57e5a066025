//! One function for each command.

pub mod campaigns;
pub mod demo;
pub mod models;
pub mod run;
pub mod runs;
pub mod serve;
pub mod sql;

use std::path::Path;

use crate::failure::{Failure, Result};

fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|error| Failure::file(path, error))
}

fn write(path: &Path, text: &str) -> Result<()> {
    std::fs::write(path, text).map_err(|error| Failure::file(path, error))
}
