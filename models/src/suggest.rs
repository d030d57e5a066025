//! "Did you mean" for every name that a user types.

use std::fmt;

/// A name that is not among the valid ones.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct UnknownName {
    what: String,
    name: String,
    valid: Vec<String>,
}

impl UnknownName {
    /// `what` says what the name should have been, such as "model" or "key".
    pub fn new<'a>(what: &str, name: &str, valid: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            what: what.to_owned(),
            name: name.to_owned(),
            valid: valid.into_iter().map(str::to_owned).collect(),
        }
    }
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown {} `{}`", self.what, self.name)?;
        match nearest(&self.name, self.valid.iter().map(String::as_str)) {
            Some(nearest) => write!(f, "; did you mean `{nearest}`?"),
            None if self.valid.is_empty() => write!(f, "; there is none yet"),
            None => write!(f, "; choose from {}", self.valid.join(", ")),
        }
    }
}

/// The candidate that `name` most resembles, if any comes close.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    candidates
        .into_iter()
        .map(|candidate| (strsim::jaro_winkler(&name, &candidate.to_lowercase()), candidate))
        .filter(|(likeness, _)| *likeness > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

pub(crate) fn position<'a>(
    what: &str,
    name: &str,
    valid: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, UnknownName> {
    let found = valid.clone().position(|candidate| candidate == name);
    found.ok_or_else(|| UnknownName::new(what, name, valid))
}
