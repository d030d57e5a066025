//! Sections as one HTML file that needs nothing else.

use minijinja::{Environment, UndefinedBehavior, context, value::Serde};

use crate::{Result, Section, Table};

pub fn html(title: &str, sections: &[Section]) -> Result<String> {
    let numeric =
        |table: &Table| (0..table.headings.len()).map(|column| table.is_numeric(column)).collect::<Vec<_>>();
    let alignments: Vec<Vec<_>> =
        sections.iter().map(|section| section.tables.iter().map(numeric).collect()).collect();
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    // The name's ending turns escaping on.
    Ok(environment.render_named_str(
        "report.html",
        include_str!("report.html"),
        context! {
            title,
            version => env!("CARGO_PKG_VERSION"),
            sections => Serde(sections),
            numeric => Serde(alignments),
        },
    )?)
}
