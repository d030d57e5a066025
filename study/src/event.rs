//! Conditions on an output, such as `range > 300 m`, whose probability a study asks for.

use burstlab_models::{Kind, Model};

use crate::document::{Node, Result};

const OPERATORS: [&str; 7] = [">=", "<=", "==", "!=", ">", "<", "="];

#[derive(Debug, Clone)]
pub(crate) struct Event {
    /// As the study wrote it.
    pub(crate) text: String,
    pub(crate) output: usize,
    operator: &'static str,
    threshold: f64,
}

impl Event {
    pub(crate) fn parse(node: &Node, model: &Model) -> Result<Self> {
        let text = node.string()?;
        let complain = |message: &dyn std::fmt::Display| node.error(format!("`{text}`: {message}"));
        let (operator, (name, threshold)) = OPERATORS
            .into_iter()
            .find_map(|operator| Some((operator, text.split_once(operator)?)))
            .ok_or_else(|| complain(&"expected a comparison, such as \"range > 300 m\""))?;
        let output = model.output(name.trim()).map_err(|error| complain(&error))?;
        let kind = model.outputs[output].kind;
        match (kind, operator.starts_with(['<', '>'])) {
            (Kind::Choice(_), true) => return Err(complain(&"compare a choice by == or !=")),
            (Kind::Quantity(_), false) => return Err(complain(&"compare a quantity by <, <=, > or >=")),
            _ => {}
        }
        let threshold =
            kind.parse(threshold.trim().trim_matches(['\'', '"']), None).map_err(|error| complain(&error))?;
        Ok(Self { text: text.to_owned(), output, operator, threshold })
    }

    /// How many values meet the condition. A failed row's NaN never does.
    pub(crate) fn count(&self, values: &[f64]) -> u64 {
        fn count(values: &[f64], holds: impl Fn(f64) -> bool) -> u64 {
            values.iter().filter(|value| holds(**value)).count() as u64
        }
        let threshold = self.threshold;
        match self.operator {
            ">" => count(values, |value| value > threshold),
            ">=" => count(values, |value| value >= threshold),
            "<" => count(values, |value| value < threshold),
            "<=" => count(values, |value| value <= threshold),
            "!=" => count(values, |value| value != threshold && !value.is_nan()),
            _ => count(values, |value| value == threshold),
        }
    }
}
