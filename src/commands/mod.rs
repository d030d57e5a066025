//! One function for each command.

pub mod approve;
pub mod campaigns;
pub mod demo;
pub mod models;
mod rules;
pub mod run;
pub mod runs;
pub mod serve;
pub mod sql;
pub mod validate;

use std::path::Path;

use burstlab_study::StudyError;

use crate::failure::{Failure, Result};

fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|error| Failure::file(path, error))
}

fn read_text(path: &Path) -> Result<String> {
    let decoded = burstlab_ingest::decode(&read(path)?);
    Ok(decoded.map_err(|error| Failure::bad_input(format!("{}: {error}", path.display())))?.0)
}

/// A complaint about a TOML file, as `FILE:LINE: message`.
fn located(file: &Path, StudyError { line, message }: StudyError) -> Failure {
    Failure::bad_input(format!("{}:{line}: {message}", file.display()))
}

fn write(path: &Path, text: &str) -> Result<()> {
    std::fs::write(path, text).map_err(|error| Failure::file(path, error))
}
