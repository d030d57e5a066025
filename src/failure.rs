//! Why a command ended early, and with which exit code.

use std::fmt::Display;
use std::io::ErrorKind;
use std::path::Path;
use std::process::ExitCode;

use burstlab_analysis::AnalysisError;
use burstlab_store::StoreError;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub struct Failure {
    message: String,
    is_bad_input: bool,
}

impl Failure {
    pub fn bad_input(message: impl Display) -> Self {
        Self { message: message.to_string(), is_bad_input: true }
    }

    pub fn other(message: impl Display) -> Self {
        Self { message: message.to_string(), is_bad_input: false }
    }

    /// A file that the user named could not be read or written. A full disk is not their mistake.
    pub fn file(path: &Path, error: std::io::Error) -> Self {
        use ErrorKind::*;
        let is_bad_input = matches!(
            error.kind(),
            NotFound
                | PermissionDenied
                | IsADirectory
                | NotADirectory
                | AlreadyExists
                | InvalidFilename
                | InvalidInput
        );
        Self { message: format!("{}: {error}", path.display()), is_bad_input }
    }

    pub fn exit(self) -> ExitCode {
        self.message.lines().for_each(|line| crate::output::say(format_args!("error: {line}")));
        ExitCode::from(if self.is_bad_input { 2 } else { 1 })
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        Self { is_bad_input: error.is_bad_input(), message: error.to_string() }
    }
}

impl From<AnalysisError> for Failure {
    fn from(error: AnalysisError) -> Self {
        match error {
            AnalysisError::Query(message) | AnalysisError::Unusable(message) => Self::bad_input(message),
            AnalysisError::Write { path, cause } => Self::file(&path, cause),
            error => Self::other(error),
        }
    }
}

impl From<burstlab_models::UnknownName> for Failure {
    fn from(error: burstlab_models::UnknownName) -> Self {
        Self::bad_input(error)
    }
}
